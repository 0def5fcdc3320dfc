"""085 and its twin 765, Synthesized Classification Number Components.

085 ##$81.1$b346.046$a346.046$r333$s95  is a step: to 346.046 add the 95 of 333.95, which gives 346.04695.
085 ##$82\\u$z1$s088  is a component, as the German National Library writes it: T1--088, and no result.
"""

from collections import Counter
from itertools import pairwise

from marc2rdf.mapping import number_parts
from marc2rdf.mapping.additions import Addition, read_addition
from marc2rdf.mapping.control_subfields import describe_880s, describe_remaining
from marc2rdf.mapping.description import Description
from marc2rdf.mapping.syntheses import Analysed, Synthesis, find_syntheses
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.terms import DCTERMS, MC, Node, Term, boolean, integer, text

_NUMBERS = {
    "a": MC.instructionsAt,
    "b": MC.base,
    "s": MC.addedFrom,
    "t": MC.addedFromAddTable,
    "u": MC.analysedNumber,
    "v": MC.instructionsInAddTable,
    "w": MC.addTableAt,
}


def describe(description: Description, tag: str, numbers: list[Analysed], scheme: Scheme) -> None:
    """Map a record's 085s or 765s. `numbers` are those in its 082, 083 or 153."""
    fields = [
        read_addition(name, field, builds_dewey(scheme)) for name, field in description.named_fields(tag)
    ]
    uses: Counter[Addition] = Counter()
    for count, synthesis in enumerate(find_syntheses(fields, numbers, scheme), 1):
        uses.update(synthesis.fields)
        # A field that serves several numbers has a node in each synthesis, where its place may differ.
        names = [field.name + (f".{uses[field]}" if uses[field] > 1 else "") for field in synthesis.fields]
        edition = synthesis.analysed[0].scheme if synthesis.analysed else scheme
        _describe_synthesis(description, f"synthesis-{count}", synthesis, names, edition)
    describe_880s(description, tag)


def builds_dewey(scheme: Scheme) -> bool:
    """Numbers are built in Dewey, so that is assumed where a record names no scheme."""
    return scheme.is_dewey or not scheme.code


def _describe_synthesis(
    description: Description, name: str, synthesis: Synthesis, names: list[str], scheme: Scheme
) -> None:
    node = description.node(name, MC.Synthesis)
    has_steps = synthesis.has_steps
    kind, membership = (
        (MC.SynthesisStep, MC.step) if has_steps else (MC.SynthesisComponent, MC.componentField)
    )
    members, components = [], {}
    base_is_cumulative = False
    for field_name, field in zip(names, synthesis.fields, strict=True):
        member = _describe_field(description, field_name, field, kind, synthesis.link)
        node.add(membership, member.term)
        members.append(member)
        for cited in field.numbers:
            number = description.number_node(cited.name(field_name), cited.number, scheme)
            member.add(_NUMBERS[cited.code], number.term)
            if cited.code in "st" or (cited.code == "b" and not base_is_cumulative):
                node.add(MC.component, number.term)
                components[cited] = number
        base_is_cumulative = has_steps and (base_is_cumulative or field.base is not None)
    for analysed in synthesis.analysed:
        node.add(MC.analyses, description.number_node(analysed.name, analysed.number, analysed.scheme).term)
    number_parts.describe(description, name, synthesis, components)
    if has_steps:
        for position, (step, result) in enumerate(zip(members, synthesis.results(), strict=True), 1):
            step.add(MC.position, integer(position))
            step.add_text(MC.result, result.label if result else "")
        for step, following in pairwise(members):
            step.add(MC.nextStep, following.term)


def _describe_field(
    description: Description, name: str, field: Addition, kind: Term, link: int | None
) -> Node:
    if name == field.name:
        node = description.field_node(name, field.field, kind)
    else:
        node = description.node(name, kind)
        node.add(DCTERMS.source, description.node(field.name).term)
    if field.field.tag == "765" and field.field.indicators[0] in "01":
        node.add(MC.analysesOwnNumber, boolean(field.field.indicators[0] == "0"))
    for root in field.roots:
        node.add(MC.root, text(root))
    for facet in field.facets:
        node.add(MC.facet, text(facet))
    node.add_text(MC.addedDigits, field.added)
    own_link = next((each for each in field.links if each.number == link), None)
    describe_remaining(description, node, field.field, field.remaining, own_link)
    return node
