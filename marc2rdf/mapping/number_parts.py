"""The stretches of a built number, as derived nodes: each with its digits, its role and its component."""

from marc2rdf.mapping.citations import Citation
from marc2rdf.mapping.description import Description
from marc2rdf.mapping.syntheses import Synthesis
from marc2rdf.numbers import dewey, parts
from marc2rdf.numbers.notation import Notation
from marc2rdf.rdf.terms import DCTERMS, MC, PROV, RDF, Node, integer


def describe(
    description: Description, name: str, synthesis: Synthesis, components: dict[Citation, Node]
) -> None:
    """Map the parts of a synthesis. `components` has the node of each, in the order of the fields."""
    results: list[Notation | None] = synthesis.results() if synthesis.has_steps else [None]
    number = synthesis.analysed[0].number if synthesis.analysed else results[-1]
    if number is None or not number.is_dewey:
        return
    # In a list, a component that several fields name is placed once.
    once = {(each.code, each.number): each for each in components}
    cited = list(components if synthesis.has_steps else once.values())
    listed = [parts.Component(each.number, each.code == "b") for each in cited]
    steps = _steps(synthesis, results, cited) if synthesis.has_steps else []
    digits = dewey.digits(number.start)
    placed = (steps and parts.follow(digits, steps)) or parts.place(digits, listed)

    nodes = [description.derived_node(f"{name}-part{at}") for at in range(1, len(placed) + 1)]
    for position, (node, part) in enumerate(zip(nodes, placed, strict=True), 1):
        node.add(PROV.wasDerivedFrom, description.node(name).term)
        node.add(MC.position, integer(position))
        node.add_text(MC.partRole, part.role)
        node.add_text(RDF.value, part.digits)
        if part.component is not None:
            node.add(DCTERMS.source, components[cited[part.component]].term)
        if synthesis.analysed:
            node.add(DCTERMS.isPartOf, description.node(synthesis.analysed[0].name).term)
    # Steps have their own arithmetic to be checked by.
    for component, instead in () if synthesis.has_steps else parts.displaced(placed, listed):
        description.annotate(components[cited[component]], MC.displacedBy, nodes[instead].term)


def _steps(synthesis: Synthesis, results: list[Notation | None], cited: list[Citation]) -> list[parts.Step]:
    places = {each: at for at, each in enumerate(cited)}
    steps = []
    for field, before in zip(synthesis.fields, [None, *results], strict=False):
        if (base := field.base or before) is None:
            return []
        additions: list[tuple[str, int | None]] = [(dewey.digits("".join(field.facets)), None)]
        steps.append(
            parts.Step(
                base, additions + [(dewey.digits(digits), places[each]) for digits, each in field.pieces]
            )
        )
    first = places[synthesis.fields[0].cited("b")[0]]
    return [step._replace(base_component=first) for step in steps]
