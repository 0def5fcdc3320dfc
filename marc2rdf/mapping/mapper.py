"""One record in, its description out."""

from typing import NamedTuple

from marc2rdf.errors import OptionError
from marc2rdf.mapping import classes, works
from marc2rdf.mapping.description import Description
from marc2rdf.marc.record import Format, Record
from marc2rdf.numbers.schemes import Scheme, language_tag
from marc2rdf.options import Options
from marc2rdf.rdf.iris import Iris

OWN_TAGS = {Format.BIBLIOGRAPHIC: ("085", "086"), Format.CLASSIFICATION: ("683", "686", "765")}
# Read in every format, so that they are counted where they mean something else.
WATCHED_TAGS = ("085", "086", "683", "686")
# 200 tells UNIMARC from MARC 21, and DEL marks a deletion.
_CONTEXT_TAGS = ("001", "082", "083", "200", "245", "880", "DEL")


class Identity(NamedTuple):
    """How a later record finds its earlier self in a store."""

    iri: str
    id: str
    notation: str = ""
    scheme: str | None = None
    """None for a work. For a class its scheme's IRI, or an empty string when that is unknown."""
    oai_identifier: str = ""
    """The OAI identifier that the record came under."""


class Mapper:
    """The mapping under one set of options."""

    def __init__(self, options: Options) -> None:
        self.iris = Iris(options)
        self._id_tag, self._id_code = options.id_field[:3], options.id_field[3:] or "a"
        self.tags = frozenset((*WATCHED_TAGS, *_CONTEXT_TAGS, self._id_tag))
        """The fields to read in a record that is not Classification."""
        self._source = (options.default_source or "").strip().lower()
        self._all_dewey = options.all_dewey
        code, _, edition = (options.default_scheme or "").strip().partition("/")
        self._scheme = Scheme.of(code, edition)
        self._language = language_tag(options.default_language) if options.default_language else ""
        if options.default_language and not self._language:
            raise OptionError(f"the language {options.default_language!r} is not a code such as ger or de")

    def id_of(self, record: Record) -> str:
        """Give a record's id, or an empty string."""
        return record.first(self._id_tag, self._id_code)

    def work(self, record: Record, record_id: str, variant: str = "") -> Description:
        """Describe a Bibliographic record. `variant` keeps it apart from another with the same id."""
        description = Description(record, self.iris, *self.iris.work(record_id, variant))
        works.describe(description, record_id, self._source, self._all_dewey)
        return description

    def class_(self, record: Record, variant: str = "") -> Description:
        """Describe a Classification record. `variant` keeps it apart from another of the same class."""
        heading = classes.read_heading(record, self._scheme)
        tags = (language_tag(code) for code in (record.first("084", "e"), record.first("040", "b")) if code)
        language = next(filter(None, tags), self._language)
        description = Description(record, self.iris, *self._class_iris(record, heading, variant), language)
        classes.describe(description, heading, self.id_of(record))
        return description

    def identity(self, record: Record, record_id: str) -> Identity:
        """Identify a record, whether or not it gives any triples."""
        if record.format is not Format.CLASSIFICATION:
            is_work = record_id and record.format is Format.BIBLIOGRAPHIC
            names = (self.iris.work(record_id)[0], record_id) if is_work else ("", "")
            return Identity(*names, oai_identifier=record.oai_identifier)
        heading = classes.read_heading(record, self._scheme)
        scheme = self.iris.scheme(heading.scheme) if heading.scheme.code else ""
        iri = self._class_iris(record, heading, "")[0]
        return Identity(iri, record_id, heading.notation, scheme, record.oai_identifier)

    def _class_iris(self, record: Record, heading: classes.Heading, variant: str) -> tuple[str, str]:
        # A record without a number still gives its class, under a name that no notation has.
        notation = heading.notation or f"~{self.id_of(record) or record.digest()}"
        return self.iris.class_(heading.scheme, notation, variant)
