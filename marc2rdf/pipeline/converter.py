"""The work done on each batch, in whichever process it lands."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from marc2rdf.errors import LimitError
from marc2rdf.findings import Finding
from marc2rdf.mapping.description import Description
from marc2rdf.mapping.mapper import FOUR_TAGS, OWN_TAGS, Identity, Mapper
from marc2rdf.marc import encodings
from marc2rdf.marc.faults import READING_RULES, Cause, Fault
from marc2rdf.marc.forms import form_named
from marc2rdf.marc.forms.common import Frame, Reading
from marc2rdf.marc.record import Format, Record
from marc2rdf.marc.sources import Batch
from marc2rdf.options import Options

CONVERTED, UNREADABLE = "converted", "unreadable"
_CLASSIFICATION = Format.CLASSIFICATION


class Outcome(NamedTuple):
    """What became of one record."""

    position: int
    name: str | None
    """The record's id, or for a class without one, its notation."""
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


@dataclass(frozen=True)
class Converter:
    """Turns a batch into outcomes. It holds only options, so that it can be sent to another process."""

    options: Options
    language: str = "en"
    """The language of findings."""
    identify: bool = False
    """Whether to work out identities, which only an update needs."""

    def __call__(self, batch: Batch, variants: Mapping[int, str] = {}) -> list[Outcome]:
        """Convert a batch. `variants` gives, by position, the marks that keep duplicates apart."""
        mapper = mapper_for(self.options)
        forced = self.options.encoding and encodings.canonical(self.options.encoding)
        # A wide encoding has been turned into UTF-8 on the way here.
        encoding = encodings.UTF8 if forced and encodings.is_wide(forced) else forced
        reading = Reading(mapper.tags, encoding, batch.declared_encoding)
        outcomes = []
        for position, frame in batch.frames:
            try:
                outcomes.append(
                    self._outcome(mapper, batch, position, frame, reading, variants.get(position, ""))
                )
            except LimitError as error:
                raise LimitError(f"{batch.file}, record {position}: {error}") from None
        return outcomes

    def finding(
        self, fault: Fault, file: str, position: int | None = None, name: str | None = None
    ) -> Finding:
        """Place a fault of reading."""
        return Finding(
            file=file,
            position=position,
            record=name,
            tag=fault.tag,
            field=fault.field,
            rule=fault.rule,
            severity=READING_RULES[fault.rule],
            message=fault.message(self.language),
        )

    def _outcome(
        self, mapper: Mapper, batch: Batch, position: int, frame: Frame, reading: Reading, variant: str
    ) -> Outcome:
        record = _parse(batch.form, frame, reading)
        format, record_id = record.format, mapper.id_of(record)
        is_class = format is _CLASSIFICATION
        own = OWN_TAGS.get(format, ())
        tags: list[str] = []
        foreign: list[str] = []
        for tag, fields in record.fields.items():
            if tag in own:
                tags += [tag] * len(fields)
            elif tag in FOUR_TAGS:
                foreign += [tag] * len(fields)
        status = _status(record, format, tags)
        # UNIMARC declares its encoding in another way, so faults would be false.
        faults = list(record.faults) if record.faults and format is not Format.UNIMARC else []

        description: Description | None = None
        if status == CONVERTED and is_class:
            description = mapper.class_(record, variant)
        elif status == CONVERTED:
            if not record_id:
                record_id = "no-id-" + _parse(batch.form, frame, reading._replace(tags=None)).digest()
                faults.append(Fault(Cause.ID_MISSING, (self.options.id_field,), self.options.id_field[:3]))
            description = mapper.work(record, record_id, variant)

        name = (
            record_id
            or (mapper.identity(record, "").notation if description else record.first("001"))
            or None
        )
        findings = [self.finding(fault, batch.file, position, name) for fault in faults] if faults else []
        can_replace = self.identify and own and record.readable and (record_id or is_class)
        identity = mapper.identity(record, record_id) if can_replace else None
        if description is None:
            return Outcome(position, name, status, findings, [], foreign, identity)
        lines, count = description.ntriples()
        triples = lines.encode()
        digest = hashlib.sha256(triples).hexdigest()[:16]
        return Outcome(
            position, name, status, findings, tags, foreign, identity,
            description.iri, description.document, triples, count, digest, description.scheme_triples,
        )  # fmt: skip


@lru_cache(maxsize=8)
def mapper_for(options: Options) -> Mapper:
    """Build the mapper once a process."""
    return Mapper(options)


def _parse(form: str, frame: Frame, reading: Reading) -> Record:
    return form_named(form).parse(frame, reading) if isinstance(frame, bytes) else frame


def _status(record: Record, format: Format, tags: list[str]) -> str:
    if not record.readable:
        return UNREADABLE
    if record.deleted:
        return "deleted"
    if format not in OWN_TAGS:
        return str(format)
    return CONVERTED if tags or format is _CLASSIFICATION else "without-fields"
