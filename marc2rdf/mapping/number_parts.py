"""The stretches of a built Dewey number, each with its digits, its role and its component.

    082 04$82$a362.60943
    085 ##$82$b362.6
    085 ##$82$z2$s43

has three parts: the base 3626, the joining digits 09, and the added 43. The last of them is

    <123#synthesis-1-part3> prov:wasDerivedFrom <123#synthesis-1> ;
        mc:position 3 ;
        mc:partRole "added" ;
        rdf:value "43" ;
        dcterms:source <123#085-2-s1> ;
        dcterms:isPartOf <123#082-1-a1> .

The record does not state these parts. `numbers.steps` works them out from steps, and `numbers.parts` from a
list of components.
"""

from marc2rdf.mapping.citations import Citation
from marc2rdf.mapping.description import Description
from marc2rdf.mapping.syntheses import MappedSynthesis, Synthesis
from marc2rdf.numbers import dewey, parts, steps
from marc2rdf.numbers.notation import Notation
from marc2rdf.rdf.terms import DCTERMS, MC, PROV, RDF, Node, integer, statement, text


def describe(description: Description, mapped: MappedSynthesis) -> None:
    """Map the parts of a synthesis, if the number that it builds is known and is Dewey's."""
    synthesis = mapped.synthesis
    number = _built_number(synthesis)
    if number is None or not number.is_dewey:
        return
    digits = dewey.digits(number.start)

    # A part refers to its component by an index, which is the same in these three lists.
    citations = _component_citations(mapped)
    components = [parts.Component(citation.number, is_base=citation.code == "b") for citation in citations]
    component_nodes = [mapped.components[citation] for citation in citations]

    number_parts = []
    if synthesis.has_steps:
        number_parts = steps.follow(digits, _steps(synthesis, citations))
    if not number_parts:
        number_parts = parts.place(digits, components)
    part_nodes = [
        _describe_part(description, mapped, position, part, component_nodes)
        for position, part in enumerate(number_parts, 1)
    ]

    if not synthesis.has_steps:  # Steps have their own arithmetic to be checked by.
        for component_index, part_index in parts.displaced(number_parts, components):
            component_nodes[component_index].add(MC.displacedBy, part_nodes[part_index].term)


def _built_number(synthesis: Synthesis) -> Notation | None:
    if synthesis.analysed:
        return synthesis.analysed[0].number
    if synthesis.has_steps:
        return synthesis.results[-1]
    return None


def _component_citations(mapped: MappedSynthesis) -> list[Citation]:
    """Return the components to place. Steps may add a number twice, while in a list a repeat counts once."""
    if mapped.synthesis.has_steps:
        return list(mapped.components)
    distinct = {(citation.code, citation.number): citation for citation in mapped.components}
    return list(distinct.values())


def _steps(synthesis: Synthesis, citations: list[Citation]) -> list[steps.Step]:
    """Return the fields as steps of bare digits, or no steps if the base of any field is unknown."""
    first_bases = synthesis.additions[0].cited("b")
    if not first_bases:
        return []
    indexes = {citation: index for index, citation in enumerate(citations)}

    found = []
    previous_result = None
    for addition, result in zip(synthesis.additions, synthesis.results, strict=True):
        base = addition.base or previous_result
        if base is None:
            return []
        added = [steps.AddedDigits(dewey.digits("".join(addition.facets)), component=None)]
        for piece in addition.pieces:
            added.append(steps.AddedDigits(dewey.digits(piece.digits), component=indexes[piece.citation]))
        found.append(steps.Step(base=base, added=added, base_component=indexes[first_bases[0]]))
        previous_result = result
    return found


def _describe_part(
    description: Description,
    mapped: MappedSynthesis,
    position: int,
    part: parts.NumberPart,
    component_nodes: list[Node],
) -> Node:
    statements = [
        statement(PROV.wasDerivedFrom, description.node(mapped.name).term),
        statement(MC.position, integer(position)),
        statement(MC.partRole, text(part.role)),
    ]
    if part.digits:
        statements.append(statement(RDF.value, text(part.digits)))
    if part.component is not None:
        statements.append(statement(DCTERMS.source, component_nodes[part.component].term))
    if mapped.synthesis.analysed:
        whole_number = description.node(mapped.synthesis.analysed[0].name)
        statements.append(statement(DCTERMS.isPartOf, whole_number.term))
    return description.node(f"{mapped.name}-part{position}", statements)
