"""683, Application Instruction Note.

683 2#$i(Option: Class this in$a229.22)$p253  gives an option that reads "(Option: Class this in 229.22)",
cites 229.22, and would be a 253 if it were the rule.
"""

from marc2rdf.mapping.citations import citations, read_parts, sentence, subfields
from marc2rdf.mapping.control_subfields import describe_880s, describe_remaining
from marc2rdf.mapping.description import Description
from marc2rdf.marc.record import Field
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.terms import MC, RDF, SKOS

_TYPES = {"0": [MC.GeneralApplication], "1": [MC.SpecialArrangement], "2": [MC.OptionalClassification]}
_TEXTS = {"i": MC.explanation, "t": MC.topic}
# $e is not in the standard. WebDewey writes its example numbers there.
_NUMBERS = "ae"


def describe(description: Description, scheme: Scheme) -> None:
    """Map a record's 683s."""
    for name, field in description.named_fields("683"):
        _describe_field(description, name, field, scheme)
    for node, field in describe_880s(description, "683"):
        node.add_text(RDF.value, sentence(read_parts(field, _NUMBERS, scheme.is_dewey), silent_codes="p"))


def _describe_field(description: Description, name: str, field: Field, scheme: Scheme) -> None:
    node = description.field_node(
        name, field, MC.ApplicationInstruction, *_TYPES.get(field.indicators[0], [])
    )
    parts = read_parts(field, _NUMBERS, scheme.is_dewey)
    note = sentence(parts, silent_codes="p")
    node.add_text(RDF.value, note, description.language)
    description.owner.add_text(SKOS.editorialNote, note, description.language)
    description.owner.add(MC.instruction, node.term)

    for cited in citations(parts, _NUMBERS):
        node.add(MC.cites, description.number_node(cited.name(name), cited.number, scheme).term)
    remaining = []
    for code, value in subfields(parts):
        if code in _TEXTS:
            node.add_text(_TEXTS[code], value, description.language)
        elif code == "p":
            node.add_text(MC.correspondingField, value)
        else:
            remaining.append((code, value))
    describe_remaining(description, node, field, remaining)
