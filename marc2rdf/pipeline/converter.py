"""The work done on each batch, in whichever process it lands."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple

from marc2rdf.errors import LimitError
from marc2rdf.findings import Finding
from marc2rdf.inputs.batches import Batch
from marc2rdf.mapping.description import Description
from marc2rdf.mapping.mapper import OWN_TAGS, WATCHED_TAGS, Identity, Mapper
from marc2rdf.mapping.works import dewey_tags
from marc2rdf.marc import encodings
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms import form_named
from marc2rdf.marc.forms.common import Frame, ParseSettings
from marc2rdf.marc.forms.envelopes import Harvested
from marc2rdf.marc.record import Format, Record
from marc2rdf.options import Options

CONVERTED, UNREADABLE, DELETED = "converted", "unreadable", "deleted"
WITHOUT_FIELDS, _CONTINUATION = "without-fields", "continuation"
# An enum is slow to give its members.
_BIBLIOGRAPHIC, _CLASSIFICATION, _UNIMARC = Format.BIBLIOGRAPHIC, Format.CLASSIFICATION, Format.UNIMARC


class Outcome(NamedTuple):
    """What became of one record."""

    position: int
    name: str
    """The record's id, or for a class without one, its notation. It may be empty."""
    status: str
    """CONVERTED, UNREADABLE, or the reason why the record was passed over."""
    findings: list[Finding]
    tags: list[str]
    """One for each field that was converted."""
    foreign_tags: list[str]
    """One for each 085, 086, 683 or 686 that means something else in this record's format."""
    identity: Identity | None = None
    iri: str = ""
    document: str = ""
    triples: bytes = b""
    triple_count: int = 0
    digest: str = ""
    scheme_triples: str = ""
    shares_header: bool = False
    """Whether it follows another record under one OAI-PMH header."""
    stems: tuple[str, ...] = ()
    skips_dewey: bool = False
    """Whether it was passed over, but has a Dewey number."""
    product: Any = None
    """What a job that does more than convert has made of the record."""


@dataclass(frozen=True)
class Converter:
    """Turns a batch into outcomes. It holds only options, so that it can be sent to another process."""

    options: Options
    language: str = "en"
    """The language of findings."""
    update: bool = False
    """Whether records replace their earlier selves, and so need identities."""
    rewrites: ClassVar[bool] = False
    """Whether records are written out again, and so all count, as they were written."""

    def reading(self, batch: Batch) -> ParseSettings:
        """Say how to parse the frames of a batch."""
        forced = self.options.encoding and encodings.canonical(self.options.encoding)
        # A wide encoding has been turned into UTF-8 on the way here.
        encoding = encodings.UTF8 if forced and encodings.is_wide(forced) else forced
        return ParseSettings(mapper_for(self.options).tags, encoding, batch.declared_encoding)

    def __call__(self, batch: Batch, variants: Mapping[int, str] = {}) -> list[Outcome]:
        """Convert a batch. `variants` gives, by position, the marks that keep duplicates apart."""
        convert = _FileConverter(self, batch).outcome
        outcomes = []
        for position, frame in batch.frames:
            try:
                outcomes.append(convert(position, frame, variants.get(position, "")))
            except LimitError as error:
                raise LimitError(f"{batch.file}, record {position}: {error}") from None
        return outcomes


@lru_cache(maxsize=8)
def mapper_for(options: Options) -> Mapper:
    """Build the mapper once a process."""
    return Mapper(options)


class _FileConverter:
    """What is the same for all the records of a batch."""

    def __init__(self, converter: Converter, batch: Batch) -> None:
        self._converter, self._file = converter, batch.file
        self._mapper = mapper_for(converter.options)
        self._form = batch.form
        self._reading = converter.reading(batch)

    def outcome(self, position: int, frame: Frame, variant: str) -> Outcome:
        mapper = self._mapper
        record = self._parse(frame) if isinstance(frame, bytes) else frame
        shares_header = False
        if isinstance(frame, Harvested):
            record.oai_identifier, shares_header = frame.identifier, not frame.is_first
        format, record_id = record.format, mapper.id_of(record)
        status, tags, foreign_tags = _sort_out(record, format)
        fields, skips_dewey = record.fields, False
        if ("082" in fields or "083" in fields) and "085" not in fields and format is _BIBLIOGRAPHIC:
            numbers = dewey_tags(record) if status in (CONVERTED, WITHOUT_FIELDS) else []
            if numbers and self._converter.options.all_dewey:
                status, tags = CONVERTED, tags + numbers
            skips_dewey = bool(numbers) and status == WITHOUT_FIELDS
        if status == WITHOUT_FIELDS and self._converter.update and _is_continuation(record):
            status = _CONTINUATION
        # UNIMARC declares its encoding in another way, so faults would be false.
        faults = record.faults if format is not _UNIMARC else []

        description: Description | None = None
        if status == CONVERTED and format is _CLASSIFICATION:
            description = mapper.class_(record, variant)
        elif status == CONVERTED:
            if not record_id:
                record_id, id_field = f"no-id-{record.reparse().digest()}", self._converter.options.id_field
                faults = [*faults, Fault(Cause.ID_MISSING, (id_field,), id_field[:3])]
            description = mapper.work(record, record_id, variant)

        name = record_id or (mapper.identity(record, "").notation if description else record.first("001"))
        name = name or record.oai_identifier
        findings = self._findings(faults, position, name) if faults else []
        changes = self._converter.update and status not in (UNREADABLE, _CONTINUATION)
        identity = mapper.identity(record, record_id) if changes else None
        if description is None:
            return Outcome(
                position,
                name,
                status,
                findings,
                [],
                foreign_tags,
                identity,
                shares_header=shares_header,
                skips_dewey=skips_dewey,
            )
        return Outcome(
            position, name, status, findings, tags, foreign_tags, identity, description.iri,
            description.document, *description.ntriples(), description.scheme_triples, shares_header,
            description.stems,
        )  # fmt: skip

    def _parse(self, frame: bytes) -> Record:
        parse, reading = form_named(self._form).parse, self._reading
        record = parse(frame, reading)
        record.reread = lambda tags: parse(frame, ParseSettings(tags, reading.encoding, reading.declared))
        return record

    def _findings(self, faults: list[Fault], position: int, name: str) -> list[Finding]:
        return [fault.finding(self._converter.language, self._file, position, name) for fault in faults]


def _is_continuation(record: Record) -> bool:
    """Recognise a later part of a record that was too long to export in one."""
    return "245" not in record.fields and record.reparse().has_only_items


def _sort_out(record: Record, format: Format) -> tuple[str, list[str], list[str]]:
    """Give a record's status, then a tag for each field that is ours and for each that only looks so."""
    own = OWN_TAGS.get(format, ())
    tags: list[str] = []
    foreign_tags: list[str] = []
    for tag, fields in record.fields.items():
        if tag in own:
            tags += [tag] * len(fields)
        elif tag in WATCHED_TAGS:
            foreign_tags += [tag] * len(fields)
    if not record.readable:
        status = UNREADABLE
    elif record.deleted:
        status = DELETED
    elif not own:
        status = str(format)
    else:
        status = CONVERTED if tags or format is _CLASSIFICATION else WITHOUT_FIELDS
    return status, tags, foreign_tags
