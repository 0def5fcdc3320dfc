"""683, Application Instruction Note.

    683 2#$i(Option: Class this in$a229.22)$p253

is an option that cites 229.22, and that would be a 253 if it were the rule. In the class 222.86 it gives

    <222.86> skos:editorialNote "(Option: Class this in 229.22)" ;
        mc:instruction <222.86#683-1> .

    <222.86#683-1> a mc:ApplicationInstruction, mc:OptionalClassification ;
        rdf:value "(Option: Class this in 229.22)" ;
        mc:cites <222.86#683-1-a1> ;
        mc:explanation "(Option: Class this in" ;
        mc:correspondingField "253" .
"""

from marc2rdf.mapping.citations import citations, read_elements, sentence, subfields
from marc2rdf.mapping.control_subfields import describe_880s, describe_remaining
from marc2rdf.mapping.description import Description
from marc2rdf.mapping.nodes import field_node, number_node
from marc2rdf.marc.record import Field
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.terms import MC, RDF, SKOS

_TYPES_BY_INDICATOR = {
    "0": [MC.GeneralApplication],
    "1": [MC.SpecialArrangement],
    "2": [MC.OptionalClassification],
}
_TEXTS = {"i": MC.explanation, "t": MC.topic}
# $e is not in the standard. WebDewey writes its example numbers there.
_NUMBER_CODES = "ae"


def describe(description: Description, scheme: Scheme) -> None:
    """Map a record's 683s, and the 880s that give them in another script."""
    for name, field in description.named_fields("683"):
        _describe_field(description, name, field, scheme)
    for node, field in describe_880s(description, "683"):
        elements = read_elements(field, _NUMBER_CODES, scheme.is_dewey)
        node.add_text(RDF.value, sentence(elements, silent_codes="p"))


def _describe_field(description: Description, name: str, field: Field, scheme: Scheme) -> None:
    types = _TYPES_BY_INDICATOR.get(field.indicators[0], [])
    node = field_node(description, name, field, MC.ApplicationInstruction, *types)
    elements = read_elements(field, _NUMBER_CODES, scheme.is_dewey)
    note = sentence(elements, silent_codes="p")
    node.add_text(RDF.value, note, description.language)
    description.owner.add_text(SKOS.editorialNote, note, description.language)
    description.owner.add(MC.instruction, node.term)

    for citation in citations(elements, _NUMBER_CODES):
        number = number_node(description, citation.node_name(name), citation.number, scheme)
        node.add(MC.cites, number.term)

    remaining = []
    for code, value in subfields(elements):
        if code in _TEXTS:
            node.add_text(_TEXTS[code], value, description.language)
        elif code == "p":
            node.add_text(MC.correspondingField, value)
        else:
            remaining.append((code, value))
    describe_remaining(description, node, field, remaining)
