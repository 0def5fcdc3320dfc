"""The rest of a Classification record, as plain SKOS and Dublin Core: status, dates, notes, index terms."""

import re
from contextlib import suppress
from datetime import date

from marc2rdf.mapping.citations import read_parts, sentence
from marc2rdf.mapping.control_subfields import authority_term
from marc2rdf.mapping.description import Description
from marc2rdf.marc.record import Field
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.terms import DCTERMS, MC, OWL, SKOS, XSD, Node, Term, boolean

# For each note: its property, the subfields that hold numbers, and those that are not part of its text.
_NOTES = {
    "680": (SKOS.scopeNote, "ae", ""),
    "253": (SKOS.editorialNote, "ae", ""),
    "353": (SKOS.editorialNote, "ae", ""),
    "684": (SKOS.editorialNote, "ae", ""),
    "694": (SKOS.editorialNote, "ae", ""),
    "685": (SKOS.historyNote, "ab", "def"),
}
_INDEX_TAGS = ("700", "710", "711", "720", "730", "748", "750", "751", "753", "754")
# WebDewey's marks, in $9, of a definition and of a number that has been given up.
_DEFINITION, _DISCONTINUED = "ess=ndf", "ess=ndn"
_GND_NUMBER = re.compile(r"\(DE-588\)([0-9X-]+)")
# MARC began in 1968, so an earlier two-digit year is in this century.
_FIRST_YEAR = "68"


def describe(description: Description, scheme: Scheme, caption: str) -> None:
    """Map 005, 008, the notes other than 683 and 686, and the index terms."""
    record, concept = description.record, description.owner
    _describe_status(description)
    for tag, (predicate, numbers, silent) in _NOTES.items():
        for field in record.fields.get(tag, ()):
            note = sentence(read_parts(field, numbers, scheme.is_dewey), silent)
            is_definition = tag == "680" and _DEFINITION in field.values("9")
            concept.add_text(SKOS.definition if is_definition else predicate, note, description.language)

    labels = [value for field in record.get("153") for value in field.values("j")]
    labels += [field.first("j") for _, field in description.alternate_scripts("153")]
    for field in (field for tag in _INDEX_TAGS for field in record.fields.get(tag, ())):
        labels.append(_index_term(field))
        for match in filter(None, map(_authority_iri, field.values("0"))):
            concept.add(SKOS.closeMatch, match)
    for label in labels:
        if label != caption:  # SKOS forbids the same label as both preferred and alternative.
            concept.add_text(SKOS.altLabel, label, description.language)


def _describe_status(description: Description) -> None:
    record, concept = description.record, description.owner
    fixed = record.control.get("008", "")
    _add_date(concept, DCTERMS.created, ("20" if fixed[:2] < _FIRST_YEAR else "19") + fixed[:6])
    _add_date(concept, DCTERMS.modified, record.first("005")[:8])
    if fixed[8:9] in ("d", "e") or any(_DISCONTINUED in field.values("9") for field in record.get("685")):
        concept.add(OWL.deprecated, boolean(True))
    if fixed[9:10] in ("a", "b"):
        concept.add(MC.optional, boolean(fixed[9] == "b"))


def _add_date(concept: Node, predicate: Term, digits: str) -> None:
    if len(digits) == 8 and digits.isdigit():
        with suppress(ValueError):
            concept.add(predicate, f'"{date.fromisoformat(digits)}"^^{XSD.date}')


def _index_term(field: Field) -> str:
    # In 753 and 754 each subfield is a level of the entry; elsewhere only the subdivisions are.
    levels, words = ("ab", "") if field.tag in ("753", "754") else ("vxyz", "abcdfgklmnopqrst")
    term = ""
    for code, written in field.subfields:
        if code and code in levels + words and (value := written.strip()):
            term += (("--" if code in levels else " ") if term else "") + value
    return term


def _authority_iri(value: str) -> Term | None:
    if gnd := _GND_NUMBER.fullmatch(value):
        return f"<https://d-nb.info/gnd/{gnd[1]}>"
    term = authority_term(value)
    return term if term.startswith("<") else None
