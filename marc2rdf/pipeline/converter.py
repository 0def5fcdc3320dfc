"""The work done on each batch: parse its records, decide which to convert, and map those to triples."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple

from marc2rdf.errors import LimitError
from marc2rdf.findings import Finding
from marc2rdf.inputs.batches import BIBFRAME, Batch
from marc2rdf.mapping.description import Description
from marc2rdf.mapping.mapper import OWN_TAGS, WATCHED_TAGS, Identity, Mapper
from marc2rdf.mapping.usual_works import UsualWork
from marc2rdf.mapping.works import dewey_tags
from marc2rdf.marc import encodings
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms import form_named
from marc2rdf.marc.forms.common import Frame, ParseSettings
from marc2rdf.marc.forms.envelopes import Harvested
from marc2rdf.marc.leader import Format
from marc2rdf.marc.record import Record
from marc2rdf.options import SHEET, Options
from marc2rdf.pipeline import damage, harvested

# The statuses of a record. They are strings because all but the first two are also the public keys of
# `Summary.passed_over`. A record in a format that we do not map has that format's name as its status.
CONVERTED = "converted"
UNREADABLE = "unreadable"
DELETED = "deleted"
WITHOUT_FIELDS = "without-fields"
CONTINUATION = "continuation"
REPEATED = "repeated"
SUPERSEDED = "superseded"
LISTED = "listed"
DAMAGED = "damaged"
OTHER_AGENCY = "other-agency"
ALSO_MARC = "also-marc"
SUPPRESSED = "suppressed"
UNDELIVERED = "undelivered"
PRUNED = "pruned"

_ALL_TAGS = frozenset(f"{number:03}" for number in range(1000))

# Looking up a member of an enum is slow, and these are needed for every record.
_BIBLIOGRAPHIC = Format.BIBLIOGRAPHIC
_CLASSIFICATION = Format.CLASSIFICATION
_UNIMARC = Format.UNIMARC


class Outcome(NamedTuple):
    """What became of one MARC record. It is all that a worker process sends back about the record.

    The attributes from `iri` to `scheme_triples` are filled only if the record was converted.
    """

    position: int
    """The record's number in its file, counted from 1."""
    name: str
    """What messages call the record: its id, or for a class without one, its notation. It may be empty."""
    status: str
    """CONVERTED, UNREADABLE, or the reason why the record was passed over."""
    findings: list[Finding]
    tags: list[str]
    """One tag for each field that was converted."""
    foreign_tags: list[str]
    """One tag for each 085, 086, 683 or 686 that means something else in this record's format."""
    iri: str = ""
    """The IRI of the work or class."""
    document: str = ""
    """The IRI that the record's other nodes extend with a fragment, such as `#086-1`."""
    triples: bytes = b""
    """The record's own triples, as N-Triples."""
    triple_count: int = 0
    digest: str = ""
    """A hash of the triples, which tells a repeated record from a different one with the same id."""
    stems: tuple[str, ...] = ()
    """The stems of a work's SuDoc numbers, which are also described once a run."""
    scheme_triples: str = ""
    """The description of a class's scheme, which is written once a run and not once a record."""
    identity: Identity | None = None
    """How an update finds the record's earlier self. None outside an update, or if the record changes nothing."""
    shares_header: bool = False
    """Whether the record follows another under one OAI-PMH header, as holdings may follow a work."""
    skips_dewey: bool = False
    """Whether the record was passed over, but would be converted with `all_dewey`."""
    may_lack_fields: bool = False
    """In an update, whether the record is damaged in a way that may have cost it one of our fields."""
    changed_at: str = ""
    """In an update, the record's 005: the date and time of its latest change."""
    is_derived: bool = False
    """Whether the record was made from a BIBFRAME work."""
    product: Any = None
    """What a job that does more than convert has made of the record, such as the MARC that `fix` writes."""


@dataclass(frozen=True)
class Converter:
    """The job that turns a batch of records into one outcome for each record.

    It holds nothing but options, so that it can be sent to another process or machine. `validate` and `fix`
    use subclasses, which override `__call__` to add findings or a product to the outcomes.
    """

    options: Options
    language: str = "en"
    """The language of findings."""
    update: bool = False
    """Whether records replace their earlier selves, and so need identities."""
    rewrites: ClassVar[bool] = False
    """Whether the job writes MARC again. It then needs every record as it was written, repeats included."""

    @property
    def needs_only_checked_triples(self) -> bool:
        """Whether triples may be left out that the built-in shapes do not look at."""
        return False

    def reading(self, batch: Batch) -> ParseSettings:
        """Return the settings with which to parse the frames of a batch."""
        encoding = None
        if self.options.encoding:
            encoding = encodings.canonical_name(self.options.encoding)
            if encodings.is_wide(encoding):
                encoding = encodings.UTF8  # UTF-16 and UTF-32 were turned into UTF-8 before framing.
        tags = mapper_for(self.options).tags
        if self.update:
            tags |= {"005"}
        return ParseSettings(tags, encoding, batch.declared_encoding)

    def __call__(self, batch: Batch, variants: Mapping[int, str] = {}) -> list[Outcome]:
        """Convert a batch.

        `variants` maps the position of a record whose IRI is taken to the mark that makes its IRI unique.
        """
        convert = _BatchConverter(self, batch).convert
        usual_works = {} if variants else self._usual_works(batch)
        outcomes = []
        for position, frame in batch.frames:
            usual_work = usual_works.get(position)
            if usual_work:
                outcomes.append(_outcome_of_usual_work(position, usual_work))
                continue
            try:
                outcomes.append(convert(position, frame, variants.get(position, "")))
            except LimitError as error:
                raise LimitError(f"{batch.file}, record {position}: {error}") from None
        return outcomes

    def _usual_works(self, batch: Batch) -> dict[int, UsualWork | None]:
        """Put a batch through the hot path, and return what that made of each record, by position."""
        if self.update or batch.lists_deletions:
            return {}
        hot_path = mapper_for(self.options).usual_works(
            batch.form, self.reading(batch), only_checked=self.needs_only_checked_triples
        )
        if hot_path is None:
            return {}
        # A harvested record has more to it than its bytes.
        frames = {
            position: frame
            for position, frame in batch.frames
            if isinstance(frame, bytes) and not isinstance(frame, Harvested)
        }
        return dict(zip(frames, hot_path.describe(list(frames.values())), strict=True))


@lru_cache(maxsize=8)
def mapper_for(options: Options) -> Mapper:
    """Return the mapper for some options. Each process builds it once."""
    return Mapper(options)


def _outcome_of_usual_work(position: int, work: UsualWork) -> Outcome:
    # Keywords are slow, so `Outcome` starts with what is needed here.
    record_id, iri, document, triples, triple_count, digest, field_count, stems = work
    tags = ["086"] * field_count
    return Outcome(
        position, record_id, CONVERTED, [], tags, [], iri, document, triples, triple_count, digest, stems
    )


class _BatchConverter:
    """Converts single records, and holds what is the same for all the records of a batch."""

    def __init__(self, converter: Converter, batch: Batch) -> None:
        self._converter = converter
        self._file = batch.file
        self._form = batch.form
        self._lists_deletions = batch.lists_deletions
        self._mapper = mapper_for(converter.options)
        self._settings = converter.reading(batch)

    def convert(self, position: int, frame: Frame, variant: str) -> Outcome:
        """Convert one record. This runs for every record, so it is kept to few calls."""
        record = self._parse(frame) if isinstance(frame, bytes) else frame
        record_format = record.format
        record_id = self._mapper.id_of(record)
        status, tags, foreign_tags, skips_dewey = self._triage(record, record_format)
        shares_header = False
        if isinstance(frame, Harvested):
            record.oai_identifier = frame.identifier
            shares_header = not frame.is_first
            status = _status_in_a_reply(record, frame, status)
            skips_dewey = skips_dewey and status == WITHOUT_FIELDS

        # UNIMARC declares its encoding in another way, so its faults of encoding would be false.
        faults = [] if record_format is _UNIMARC else record.faults

        description: Description | None = None
        if status == CONVERTED and record_format is _CLASSIFICATION:
            description = self._mapper.class_(record, variant)
        elif status == CONVERTED:
            if not record_id:
                record_id = _id_from_content(record)
                id_field = self._converter.options.id_field
                faults = [*faults, Fault(Cause.ID_MISSING, (id_field,), id_field[:3])]
            description = self._mapper.work(record, record_id, variant)
        elif status == PRUNED and not record_id and _is_work_from_sru(record):
            record_id = _id_from_content(record)

        name = record_id or self._name_without_id(record, is_converted=description is not None)
        findings = self._findings(faults, position, name) if faults else []
        identity = None
        may_lack_fields = False
        if self._converter.update and status not in (UNREADABLE, CONTINUATION, UNDELIVERED):
            identity = self._mapper.identity(record, record_id)
            may_lack_fields = self._may_lack_fields(record, status)
        changed_at = record.control.get("005", "")

        if description is None:
            return Outcome(
                position=position,
                name=name,
                status=status,
                findings=findings,
                tags=[],
                foreign_tags=foreign_tags,
                identity=identity,
                shares_header=shares_header,
                skips_dewey=skips_dewey,
                may_lack_fields=may_lack_fields,
                changed_at=changed_at,
            )
        triples, triple_count, digest = description.ntriples()
        return Outcome(
            position=position,
            name=name,
            status=status,
            findings=findings,
            tags=tags,
            foreign_tags=foreign_tags,
            identity=identity,
            shares_header=shares_header,
            may_lack_fields=may_lack_fields,
            changed_at=changed_at,
            iri=description.iri,
            document=description.document,
            triples=triples,
            triple_count=triple_count,
            digest=digest,
            scheme_triples=description.scheme_triples,
            stems=description.stems,
            is_derived=self._form == BIBFRAME,
        )

    def _parse(self, frame: bytes) -> Record:
        """Parse the fields that the mapper needs, and leave the record a way to parse the others later."""
        parse = form_named(self._form).parse
        settings = self._settings
        record = parse(frame, settings)
        record.reparser = lambda tags: parse(
            frame, ParseSettings(tags, settings.encoding, settings.declared_encoding)
        )
        if record.faults:
            return _without_faults_in_links(record, self._mapper.essential_tags)
        return record

    def _triage(self, record: Record, record_format: Format) -> tuple[str, list[str], list[str], bool]:
        """Decide what to do with a record. Return its outcome's `status`, `tags`, `foreign_tags` and `skips_dewey`."""
        fields = record.fields
        own_tags = OWN_TAGS.get(record_format, ())
        tags: list[str] = []
        foreign_tags: list[str] = []
        for tag, occurrences in fields.items():
            if tag in own_tags:
                tags += [tag] * len(occurrences)
            elif tag in WATCHED_TAGS:
                foreign_tags += [tag] * len(occurrences)

        if not record.readable:
            return UNREADABLE, tags, foreign_tags, False
        if self._lists_deletions and self._form == SHEET:
            return LISTED, tags, foreign_tags, False
        if record.deleted or self._lists_deletions:
            return DELETED, tags, foreign_tags, False
        if not own_tags:
            return str(record_format), tags, foreign_tags, False
        if record_format is _CLASSIFICATION:
            return CONVERTED, tags, foreign_tags, False

        # With an 085, the Dewey numbers are converted anyway, as the numbers that it builds.
        has_plain_dewey = ("082" in fields or "083" in fields) and "085" not in fields
        plain_dewey_tags = dewey_tags(record) if has_plain_dewey else []
        if self._converter.options.all_dewey:
            tags += plain_dewey_tags
        if tags:
            return CONVERTED, tags, foreign_tags, False
        # Only an update has to know this, since there a record without our fields removes the stored one.
        if self._converter.update and _is_continuation(record):
            return CONTINUATION, tags, foreign_tags, bool(plain_dewey_tags)
        return WITHOUT_FIELDS, tags, foreign_tags, bool(plain_dewey_tags)

    def _may_lack_fields(self, record: Record, status: str) -> bool:
        if status == WITHOUT_FIELDS and damage.seems_cut_off(record, self._form):
            return True
        if not record.faults:
            return False
        # Nearly every field of a Classification record is mapped, so none can be spared.
        is_class = record.format is _CLASSIFICATION
        return damage.may_lack_fields(record, _ALL_TAGS if is_class else self._mapper.tags)

    def _name_without_id(self, record: Record, *, is_converted: bool) -> str:
        """Return the best name for a record that has nothing in the id field."""
        name = self._mapper.identity(record, "").notation if is_converted else record.first("001")
        return name or record.oai_identifier

    def _findings(self, faults: list[Fault], position: int, name: str) -> list[Finding]:
        return [fault.finding(self._converter.language, self._file, position, name) for fault in faults]


def _without_faults_in_links(record: Record, essential_tags: frozenset[str]) -> Record:
    """Return a damaged record with only the faults that remain when just its essential fields are read.

    The fields that give links, such as 020 and 856, are context. A damaged link is left out, and must neither make
    a record unreadable nor a file fail. Few records have any fault, so few are parsed this second time.
    """
    essential = record.reparse(essential_tags)
    essential.reparser = record.reparser
    essential.control = record.control | essential.control
    essential.fields = record.fields | essential.fields
    return essential


def _id_from_content(record: Record) -> str:
    return f"no-id-{record.reparse().digest()}"


def _is_work_from_sru(record: Record) -> bool:
    return record.format is _BIBLIOGRAPHIC and not record.oai_identifier


def _status_in_a_reply(record: Record, frame: Harvested, status: str) -> str:
    """Return the status of a harvested record, given the `status` that it would have in a file."""
    if frame.is_pruned:
        return PRUNED
    if status in (UNREADABLE, DELETED):
        return status
    if harvested.is_suppressed(record, frame):
        return SUPPRESSED
    if status != CONVERTED and frame.is_first and harvested.has_no_fields(record):
        record.faults.append(Fault(Cause.EMPTY_RECORD))
        return UNDELIVERED
    return status


def _is_continuation(record: Record) -> bool:
    """Recognise a later part of a record that was too long to export in one: it has items, and no title."""
    return "245" not in record.fields and record.reparse().has_only_items
