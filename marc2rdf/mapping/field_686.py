"""686, Relationship to Source Note.

    084 8#$addc$c20$eita
    153 ##$z2$a454126
    686 1#$z2$b4541

says that T2--454126 of this translation expands T2--4541 of its source edition. It gives

    <20-ita/T2--454126> mc:sourceRelationship <20-ita/T2--454126#686-1> ;
        mc:sourceEdition "20" ;
        skos:broadMatch <20/T2--4541> .

    <20-ita/T2--454126#686-1> a mc:SourceRelationship, mc:Expansion ;
        mc:sourceNumber <20-ita/T2--454126#686-1-b1> .

The graph holds only what the field states. The queries fill in what the standard leaves implied.
"""

from typing import NamedTuple

from marc2rdf.mapping.citations import FieldElement, citations, read_elements, subfields
from marc2rdf.mapping.control_subfields import describe_880s, describe_remaining
from marc2rdf.mapping.description import Description
from marc2rdf.mapping.nodes import field_node, number_node
from marc2rdf.mapping.pairings import Pairing, find_pairings
from marc2rdf.marc.record import Field
from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import Notation
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.terms import MC, SKOS, Term, statement, text

_TYPES_BY_INDICATOR = {
    "0": [MC.FromOtherEdition],
    "1": [MC.Expansion],
    "2": [MC.ImplementedOption],
    "3": [MC.Adaptation],
}
_EXPANSION = "1"
_NUMBERS = {"a": MC.localNumber, "b": MC.sourceNumber, "o": MC.instructionsAt}
_NUMBER_CODES = "".join(_NUMBERS)
_TEXTS = {"i": MC.explanation, "t": MC.topic}


class _SkosMatch(NamedTuple):
    """How the record's class stands to a class of another edition."""

    relation: Term
    edition: Scheme
    number: Notation


def describe(
    description: Description, scheme: Scheme, source_edition: Scheme, class_number: Notation | None
) -> dict[str, list[Pairing]]:
    """Map a record's 686s, and return their pairings by the name of the field's node.

    `source_edition` is the primary source edition, and `class_number` is the number in 153.
    """
    pairings_by_field = {}
    matches = []
    for name, field in description.named_fields("686"):
        elements = read_elements(field, _NUMBER_CODES, scheme.is_dewey)
        editions = _editions_by_code(field, scheme, source_edition)
        _describe_field(description, name, field, elements, editions)
        pairings_by_field[name] = find_pairings(elements)
        for pairing in pairings_by_field[name]:
            matches += _skos_matches(field, pairing, editions, class_number)
    if "686" in description.record.fields:
        description.owner.add_text(MC.sourceEdition, source_edition.edition)
        _describe_matches(description, matches, scheme, class_number)
    describe_880s(description, "686")
    return pairings_by_field


def describe_pairings(description: Description, field_name: str, pairings: list[Pairing]) -> None:
    """Say which topics go with which numbers in a field that has more than one pairing."""
    if len(pairings) == 1:
        return
    for count, pairing in enumerate(pairings, 1):
        statements = []
        for citation in pairing.numbers:
            number = description.node(citation.node_name(field_name))
            statements.append(statement(_NUMBERS[citation.code], number.term))
        for topic in dict.fromkeys(pairing.topics):
            statements.append(statement(MC.topic, text(topic, description.language)))
        node = description.node(f"{field_name}-pairing{count}", statements)
        description.node(field_name).add(MC.pairing, node.term)


def _editions_by_code(field: Field, scheme: Scheme, source_edition: Scheme) -> dict[str, Scheme]:
    """Return the edition that the numbers in $a, $b and $o belong to."""
    editions = {"a": scheme, "b": source_edition, "o": source_edition}
    # $b is always in the primary source, while an option may be described in the edition that $2 names.
    if field.first("2"):
        editions["o"] = Scheme.of(scheme.code, field.first("2"))
    return editions


def _describe_field(
    description: Description,
    name: str,
    field: Field,
    elements: list[FieldElement],
    editions: dict[str, Scheme],
) -> None:
    types = _TYPES_BY_INDICATOR.get(field.indicators[0], [])
    node = field_node(description, name, field, MC.SourceRelationship, *types)
    description.owner.add(MC.sourceRelationship, node.term)

    for citation in citations(elements, _NUMBER_CODES):
        number = number_node(description, citation.node_name(name), citation.number, editions[citation.code])
        node.add(_NUMBERS[citation.code], number.term)

    remaining = []
    for code, value in subfields(elements):
        if code in _TEXTS:
            node.add_text(_TEXTS[code], value, description.language)
        elif code == "2":
            node.add_text(MC.editionIdentifier, value)
            node.add_text(MC.otherEdition, Scheme.of(editions["a"].code, value).edition)
        else:
            remaining.append((code, value))
    describe_remaining(description, node, field, remaining)


def _skos_matches(
    field: Field, pairing: Pairing, editions: dict[str, Scheme], class_number: Notation | None
) -> list[_SkosMatch]:
    """Say in plain SKOS how the class stands to the source numbers of one pairing."""
    local_numbers = [citation.number for citation in citations(pairing.numbers, "a")]
    is_about_this_class = not local_numbers or class_number in local_numbers
    if is_about_this_class and field.indicators[0] == _EXPANSION:
        relation = SKOS.broadMatch
    elif pairing.topics:  # Only a topic of the class has another number in the source.
        relation = SKOS.relatedMatch
    elif is_about_this_class:
        relation = SKOS.closeMatch
    else:
        return []
    targets = citations(pairing.numbers, "b") or citations(pairing.numbers, "o")
    return [_SkosMatch(relation, editions[target.code], target.number) for target in targets]


def _describe_matches(
    description: Description, matches: list[_SkosMatch], scheme: Scheme, class_number: Notation | None
) -> None:
    """Add the matches to the class, without those that would break SKOS's integrity conditions."""
    concept = description.owner
    classes_above = set()
    if class_number:
        classes_above |= _class_and_ancestors(description, scheme, class_number)
    for match in matches:
        if match.relation == SKOS.broadMatch:
            classes_above |= _class_and_ancestors(description, match.edition, match.number)

    for match in matches:
        target = description.class_term(match.edition, match.number.label)
        if target == concept.term:
            continue
        if match.relation == SKOS.relatedMatch:
            # Two classes of which one is above the other cannot also be "related".
            is_below = concept.term in _class_and_ancestors(description, match.edition, match.number)
            if is_below or target in classes_above:
                continue
        concept.add(match.relation, target)


def _class_and_ancestors(description: Description, edition: Scheme, number: Notation) -> set[Term]:
    """Return the IRIs of a class and, in Dewey, of the classes that its notation shows to be above it."""
    lineage = [number]
    if edition.is_dewey:
        lineage += dewey.ancestors(number)
    return {description.class_term(edition, member.label) for member in lineage}
