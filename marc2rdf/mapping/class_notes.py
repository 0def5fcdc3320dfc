"""The rest of a Classification record, as plain SKOS and Dublin Core: status, dates, notes and index terms.

    005 20240229101500.0              dcterms:modified "2024-02-29"^^xsd:date
    680 0#$iIncluding$tislands        skos:scopeNote "Including islands"
    750 #7$aEurope$xHistory           skos:altLabel "Europe--History"

These fields get no nodes of their own. Everything is said of the class.
"""

import re
from datetime import date
from typing import NamedTuple

from marc2rdf.mapping.citations import read_elements, sentence
from marc2rdf.mapping.control_subfields import authority_iri
from marc2rdf.mapping.description import Description
from marc2rdf.marc.record import Field
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.terms import DCTERMS, MC, OWL, SKOS, XSD, Node, Term, boolean


class _NoteField(NamedTuple):
    """How the note in a field is read."""

    predicate: Term
    number_codes: str = "ae"
    silent_codes: str = ""
    """The subfields that are not part of the note's text."""


_NOTES = {
    "680": _NoteField(SKOS.scopeNote),
    "253": _NoteField(SKOS.editorialNote),
    "353": _NoteField(SKOS.editorialNote),
    "684": _NoteField(SKOS.editorialNote),
    "694": _NoteField(SKOS.editorialNote),
    "685": _NoteField(SKOS.historyNote, number_codes="ab", silent_codes="def"),
}
_INDEX_TAGS = ("700", "710", "711", "720", "730", "748", "750", "751", "753", "754")
# What stands before each subfield of an index term. In a heading, only the subdivisions are new levels.
_HEADING_SEPARATORS = dict.fromkeys("abcdfgklmnopqrst", " ") | dict.fromkeys("vxyz", "--")
# In 753 and 754, each subfield is a level of the entry.
_ENTRY_SEPARATORS = dict.fromkeys("ab", "--")
_GND_NUMBER = re.compile(r"\(DE-588\)([0-9X-]+)")

# WebDewey's marks, in $9, of a definition and of a number that has been given up.
_DEFINITION = "ess=ndf"
_DISCONTINUED = "ess=ndn"

# Positions in 008, and their codes.
_DATE_ENTERED = slice(0, 6)
_VALIDITY = slice(8, 9)
_INVALID_OR_OBSOLETE = ("d", "e")
_STANDARD_OR_OPTIONAL = slice(9, 10)
_IS_OPTIONAL = {"a": False, "b": True}
# MARC began in 1968, so an earlier two-digit year is in this century.
_FIRST_YEAR = "68"
_DATE_LENGTH = len("yyyymmdd")


def describe(description: Description, scheme: Scheme, caption: str) -> None:
    """Map 005, 008, the notes other than 683 and 686, and the index terms.

    `caption` is the class's preferred label.
    """
    _describe_dates(description)
    _describe_status(description)
    _describe_notes(description, scheme)
    _describe_other_labels(description, caption)


def _describe_dates(description: Description) -> None:
    entered = description.record.control.get("008", "")[_DATE_ENTERED]
    century = "20" if entered[:2] < _FIRST_YEAR else "19"
    _add_date(description.owner, DCTERMS.created, century + entered)
    _add_date(description.owner, DCTERMS.modified, description.record.first("005")[:_DATE_LENGTH])


def _add_date(concept: Node, predicate: Term, digits: str) -> None:
    """Add a date that is written yyyymmdd, unless there is no such day."""
    if len(digits) != _DATE_LENGTH or not digits.isdigit():
        return
    try:
        day = date.fromisoformat(digits)
    except ValueError:
        return
    concept.add(predicate, f'"{day}"^^{XSD.date}')


def _describe_status(description: Description) -> None:
    record = description.record
    fixed_data = record.control.get("008", "")
    is_discontinued = any(_DISCONTINUED in field.values("9") for field in record.get("685"))
    if is_discontinued or fixed_data[_VALIDITY] in _INVALID_OR_OBSOLETE:
        description.owner.add(OWL.deprecated, boolean(True))
    designation = fixed_data[_STANDARD_OR_OPTIONAL]
    if designation in _IS_OPTIONAL:
        description.owner.add(MC.optional, boolean(_IS_OPTIONAL[designation]))


def _describe_notes(description: Description, scheme: Scheme) -> None:
    for tag, kind in _NOTES.items():
        for field in description.record.fields.get(tag, ()):
            elements = read_elements(field, kind.number_codes, scheme.is_dewey)
            is_definition = tag == "680" and _DEFINITION in field.values("9")
            predicate = SKOS.definition if is_definition else kind.predicate
            description.owner.add_text(predicate, sentence(elements, kind.silent_codes), description.language)


def _describe_other_labels(description: Description, caption: str) -> None:
    """Map further captions and index terms as alternative labels, and link to the terms' authority records."""
    record = description.record
    concept = description.owner
    labels = []
    for field in record.get("153"):
        labels += field.values("j")
    for _, field in description.alternate_scripts("153"):
        labels.append(field.first("j"))
    for tag in _INDEX_TAGS:
        for field in record.fields.get(tag, ()):
            labels.append(_index_term(field))
            _link_to_authorities(concept, field)

    for label in labels:
        if label != caption:  # SKOS forbids the same label as both preferred and alternative.
            concept.add_text(SKOS.altLabel, label, description.language)


def _index_term(field: Field) -> str:
    separators = _ENTRY_SEPARATORS if field.tag in ("753", "754") else _HEADING_SEPARATORS
    term = ""
    for code, written in field.subfields:
        value = written.strip()
        if code in separators and value:
            if term:
                term += separators[code]
            term += value
    return term


def _link_to_authorities(concept: Node, field: Field) -> None:
    """Link to each $0 that is an IRI, or a number in the German authority file (GND)."""
    for value in field.values("0"):
        gnd_number = _GND_NUMBER.fullmatch(value)
        iri = f"<https://d-nb.info/gnd/{gnd_number[1]}>" if gnd_number else authority_iri(value)
        if iri:
            concept.add(SKOS.closeMatch, iri)
