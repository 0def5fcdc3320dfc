"""085 and its twin 765, Synthesized Classification Number Components.

The standard writes a field for each step. This one says: to 346.046 add the 95 of 333.95.

    082 04$81$a346.04695
    085 ##$81.1$b346.046$r333$s95

    <123#synthesis-1> a mc:Synthesis ;
        mc:analyses <123#082-1-a1> ;
        mc:step <123#085-1> ;
        mc:component <123#085-1-b1>, <123#085-1-s1> .

    <123#085-1> a mc:SynthesisStep ;
        mc:base <123#085-1-b1> ;
        mc:root "333" ;
        mc:addedDigits "95" ;
        mc:addedFrom <123#085-1-s1> ;
        mc:position 1 ;
        mc:result "346.04695" .

The German National Library writes a field for each component, in no order, such as `085 ##$82$z1$s088` for
T1--088. Such a field is an `mc:SynthesisComponent`, and has no position and no result.

`additions` reads one field, `syntheses` groups the fields, and this module writes the triples.
"""

from collections import Counter
from itertools import pairwise

from marc2rdf.mapping.additions import Addition, read_addition
from marc2rdf.mapping.analysed_numbers import AnalysedNumber
from marc2rdf.mapping.control_subfields import describe_880s, describe_remaining
from marc2rdf.mapping.description import Description, typed
from marc2rdf.mapping.nodes import field_node, number_node
from marc2rdf.mapping.syntheses import MappedSynthesis, Synthesis, find_syntheses
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.terms import DCTERMS, MC, Node, boolean, integer, text

_NUMBERS = {
    "a": MC.instructionsAt,
    "b": MC.base,
    "s": MC.addedFrom,
    "t": MC.addedFromAddTable,
    "u": MC.analysedNumber,
    "v": MC.instructionsInAddTable,
    "w": MC.addTableAt,
}
# By the first indicator of 765: whether the number analysed is the one in 153.
_ANALYSES_OWN_NUMBER = {"0": True, "1": False}


def describe(
    description: Description, tag: str, numbers: list[AnalysedNumber], scheme: Scheme
) -> list[MappedSynthesis]:
    """Map a record's 085s or 765s, and return the syntheses that they make up.

    `numbers` are those in the record's 082, 083 or 153. The numbers in a field are in the edition of the
    number that the field analyses, or in `scheme` if there is no such number.
    """
    is_dewey = builds_dewey(scheme)
    additions = [read_addition(name, field, is_dewey) for name, field in description.named_fields(tag)]
    uses: Counter[Addition] = Counter()
    mapped = []
    for count, synthesis in enumerate(find_syntheses(additions, numbers, scheme), 1):
        uses.update(synthesis.additions)
        field_names = {addition: _field_name(addition, uses[addition]) for addition in synthesis.additions}
        edition = synthesis.analysed[0].scheme if synthesis.analysed else scheme
        mapped.append(_describe_synthesis(description, f"synthesis-{count}", synthesis, field_names, edition))
    describe_880s(description, tag)
    return mapped


def builds_dewey(scheme: Scheme) -> bool:
    """Tell whether to read the numbers as Dewey's. That is assumed where a record names no scheme."""
    return scheme.is_dewey or not scheme.code


def _field_name(addition: Addition, use: int) -> str:
    """Return the name of a field's node: `085-1` in the first synthesis that uses it, `085-1.2` in the next.

    A field that serves several numbers needs a node in each synthesis, because its position may differ.
    """
    return addition.name if use == 1 else f"{addition.name}.{use}"


def _describe_synthesis(
    description: Description,
    name: str,
    synthesis: Synthesis,
    field_names: dict[Addition, str],
    edition: Scheme,
) -> MappedSynthesis:
    node = description.node(name, typed(MC.Synthesis))
    field_nodes = []
    components = {}
    # Of steps only the first base is a component. The later bases are results.
    base_is_component = True
    for addition, field_name in field_names.items():
        member = _describe_field(description, field_name, addition, synthesis)
        node.add(MC.step if synthesis.has_steps else MC.componentField, member.term)
        field_nodes.append(member)
        for citation in addition.numbers:
            number = number_node(description, citation.node_name(field_name), citation.number, edition)
            member.add(_NUMBERS[citation.code], number.term)
            if citation.code in "st" or (citation.code == "b" and base_is_component):
                node.add(MC.component, number.term)
                components[citation] = number
        if synthesis.has_steps and addition.base:
            base_is_component = False

    for analysed in synthesis.analysed:
        number = number_node(description, analysed.name, analysed.number, analysed.scheme)
        node.add(MC.analyses, number.term)
    if synthesis.has_steps:
        _describe_order_and_results(field_nodes, synthesis)
    return MappedSynthesis(synthesis=synthesis, name=name, components=components)


def _describe_field(description: Description, name: str, addition: Addition, synthesis: Synthesis) -> Node:
    """Return the node of a field in a synthesis, with all that the field says except its numbers."""
    field = addition.field
    field_type = MC.SynthesisStep if synthesis.has_steps else MC.SynthesisComponent
    if name == addition.name:
        node = field_node(description, name, field, field_type)
    else:
        # Only the field's first node has `mc:marc`, so that the graph holds each field once.
        node = description.node(name, typed(field_type))
        node.add(DCTERMS.source, description.node(addition.name).term)

    if field.tag == "765" and field.indicators[0] in _ANALYSES_OWN_NUMBER:
        node.add(MC.analysesOwnNumber, boolean(_ANALYSES_OWN_NUMBER[field.indicators[0]]))
    for root in addition.roots:
        node.add(MC.root, text(root))
    for facet in addition.facets:
        node.add(MC.facet, text(facet))
    node.add_text(MC.addedDigits, addition.added_digits)
    link = next((link for link in addition.links if link.number == synthesis.link_number), None)
    describe_remaining(description, node, field, addition.remaining, link)
    return node


def _describe_order_and_results(steps: list[Node], synthesis: Synthesis) -> None:
    for position, (step, result) in enumerate(zip(steps, synthesis.results, strict=True), 1):
        step.add(MC.position, integer(position))
        if result:
            step.add_text(MC.result, result.label)
    for step, next_step in pairwise(steps):
        step.add(MC.nextStep, next_step.term)
