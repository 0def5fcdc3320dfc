"""The way into the mapping: one record in, its description out."""

from typing import NamedTuple

from marc2rdf.errors import OptionError
from marc2rdf.mapping import classes, derived_works, work_links, works
from marc2rdf.mapping.compat import EarlierIris
from marc2rdf.mapping.description import Description
from marc2rdf.mapping.usual_works import UsualWorks
from marc2rdf.marc.derived import DerivedRecord
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.marc.forms.outlines import FORMS_WITH_OUTLINES
from marc2rdf.marc.leader import Format
from marc2rdf.marc.record import Record
from marc2rdf.numbers.schemes import Scheme, language_tag
from marc2rdf.options import Options
from marc2rdf.rdf.iris import DEWEY_INFO, Iris
from marc2rdf.rdf.terms import MC

# The fields that are converted whole, in each format that has any. A new field goes here and in the next list.
OWN_TAGS = {Format.BIBLIOGRAPHIC: ("085", "086"), Format.CLASSIFICATION: ("683", "686", "765")}
# Read in every format, so that they can be counted where they mean something else.
WATCHED_TAGS = ("085", "086", "683", "686")
# Read for what they say about the fields above. 200 tells UNIMARC from MARC 21, and DEL marks a deletion.
_CONTEXT_TAGS = ("001", "082", "083", "200", "245", "880", "DEL")


class Identity(NamedTuple):
    """What an update knows a record by, so that the record can replace or delete its earlier self."""

    iri: str
    """The IRI of the work or the class, without a duplicate's digest. Empty if the record has none."""
    id: str
    notation: str = ""
    """The number of a class."""
    scheme: str | None = None
    """None for a work. For a class, the IRI of its scheme, or an empty string when that is unknown."""
    oai_identifier: str = ""
    """The OAI identifier that the record came under."""
    agency: str = ""
    """The code of the agency that gave the id, from 003. Empty if that is not known."""
    is_derived: bool = False
    """Whether the work was made from BIBFRAME, and so gives way to its MARC record."""


class Mapper:
    """Maps records under one set of options.

        mapper = Mapper(Options())
        description = mapper.work(record, mapper.id_of(record))
        triples, count, digest = description.ntriples()

    A mapper remembers nothing of the records that it has seen, so the caller deals with duplicates. To keep
    a record apart from an earlier one with the same IRI, map it again with its digest as the `variant`.
    """

    def __init__(self, options: Options) -> None:
        self.iris = Iris(options)
        self._earlier_iris = EarlierIris(options) if options.class_iri == DEWEY_INFO else None
        # The option is a tag, with or without a subfield code: 001, 035a.
        self._id_tag = options.id_field[:3]
        self._id_code = options.id_field[3:] or "a"
        self.essential_tags = frozenset((*WATCHED_TAGS, *_CONTEXT_TAGS, self._id_tag))
        """The fields that a work cannot be converted without. Damage to any other field is not reported."""
        self.tags = self.essential_tags | work_links.TAGS
        """The fields to read in a record that is not Classification."""
        self._all_dewey = options.all_dewey
        self._default_086_scheme = (options.default_source or "").strip().lower()
        code, _, edition = (options.default_scheme or "").strip().partition("/")
        self._default_class_scheme = Scheme.of(code, edition)
        self._default_language = _checked_language(options.default_language)

    def usual_works(self, form: str, settings: ParseSettings, *, only_checked: bool) -> UsualWorks | None:
        """Return a quicker way to map most records of a document, if its form and the options allow one."""
        if form not in FORMS_WITH_OUTLINES or self._id_tag != "001" or settings.encoding:
            return None
        return UsualWorks(
            form,
            settings,
            self.iris,
            self._default_086_scheme,
            all_dewey=self._all_dewey,
            only_checked=only_checked,
        )

    def id_of(self, record: Record) -> str:
        """Return a record's id, or an empty string."""
        if isinstance(record, DerivedRecord):
            return record.first("001")
        return record.first(self._id_tag, self._id_code)

    def agency_of(self, record: Record) -> str:
        """Return the code of the agency that gave a record its id. The 003 says that of the 001 alone."""
        return record.first("003") if self._id_tag == "001" else ""

    def work(self, record: Record, record_id: str, variant: str = "") -> Description:
        """Describe a Bibliographic record. `variant` keeps it apart from another with the same id."""
        description = self._work(self.iris, record, record_id, variant)
        if self._earlier_iris and description.has_subject_groups:
            description.digest = self._work(self._earlier_iris, record, record_id, variant).digest
        return description

    def class_(self, record: Record, variant: str = "") -> Description:
        """Describe a Classification record. `variant` keeps it apart from another of the same class."""
        description = self._class(self.iris, record, variant)
        if self._earlier_iris and description.has_subject_groups:
            description.digest = self._class(self._earlier_iris, record, variant).digest
        return description

    def identity(self, record: Record, record_id: str) -> Identity:
        """Identify a record without mapping it. A deletion has an identity, although it gives no triples."""
        record_format = record.format
        if record_format is Format.CLASSIFICATION:
            return self._class_identity(record, record_id)
        if isinstance(record, DerivedRecord) and record_id:
            iri, _ = derived_works.work_iris(self.iris, record, record_id)
            return Identity(iri=iri, id=record_id, is_derived=True)
        if record_format is Format.BIBLIOGRAPHIC and record_id:
            iri, _ = self.iris.work(record_id)
            agency = self.agency_of(record)
            return Identity(iri=iri, id=record_id, oai_identifier=record.oai_identifier, agency=agency)
        return Identity(iri="", id="", oai_identifier=record.oai_identifier)

    def _work(self, iris: Iris, record: Record, record_id: str, variant: str) -> Description:
        if isinstance(record, DerivedRecord):
            iri, document = derived_works.work_iris(iris, record, record_id, variant)
        else:
            iri, document = iris.work(record_id, variant)
        description = Description(record, iris, iri, document)
        works.describe(description, record_id, self._default_086_scheme, self._all_dewey)
        description.owner.add_text(MC.controlAgency, self.agency_of(record))
        if isinstance(record, DerivedRecord):
            derived_works.describe(description, record)
        return description

    def _class(self, iris: Iris, record: Record, variant: str) -> Description:
        heading = classes.read_heading(record, self._default_class_scheme)
        iri, document = self._class_iris(iris, record, heading, variant)
        description = Description(record, iris, iri, document, self._language_of(record))
        description.has_subject_groups = heading.scheme.is_subject_groups
        classes.describe(description, heading, self.id_of(record))
        description.owner.add_text(MC.controlAgency, self.agency_of(record))
        return description

    def _class_identity(self, record: Record, record_id: str) -> Identity:
        heading = classes.read_heading(record, self._default_class_scheme)
        iri, _ = self._class_iris(self.iris, record, heading, variant="")
        return Identity(
            iri=iri,
            id=record_id,
            notation=heading.notation,
            scheme=self.iris.scheme(heading.scheme) if heading.scheme.code else "",
            oai_identifier=record.oai_identifier,
            agency=self.agency_of(record),
        )

    def _class_iris(
        self, iris: Iris, record: Record, heading: classes.Heading, variant: str
    ) -> tuple[str, str]:
        """Return a class's IRI, and the IRI that the nodes of its record are fragments of."""
        # A record without a number still gives its class, under a name that no notation has.
        notation = heading.notation or f"~{self.id_of(record) or record.digest()}"
        return iris.class_(heading.scheme, notation, variant)

    def _language_of(self, record: Record) -> str:
        """Return the language tag of a class's texts: the edition's language, or else that of cataloguing."""
        for code in (record.first("084", "e"), record.first("040", "b")):
            if code and language_tag(code):
                return language_tag(code)
        return self._default_language


def _checked_language(code: str | None) -> str:
    """Return the tag of the language that the user gave, or an empty string if none was given."""
    if not code:
        return ""
    tag = language_tag(code)
    if not tag:
        raise OptionError(f"the language {code!r} is not a code such as ger or de")
    return tag
