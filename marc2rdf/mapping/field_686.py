"""686, Relationship to Source Note.

153 ##$z2$a454126 with 686 1#$z2$b4541  says that T2--454126 of this translation expands T2--4541 of its
source. The graph holds only what the field states; the queries fill in what the standard leaves implied.
"""

from marc2rdf.mapping.citations import FieldElement, citations, read_parts, subfields
from marc2rdf.mapping.control_subfields import describe_880s, describe_remaining
from marc2rdf.mapping.description import Description
from marc2rdf.mapping.pairings import pairings
from marc2rdf.marc.record import Field
from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import Notation
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.terms import MC, SKOS, Term

_TYPES = {"0": [MC.FromOtherEdition], "1": [MC.Expansion], "2": [MC.ImplementedOption], "3": [MC.Adaptation]}
_NUMBERS = {"a": MC.localNumber, "b": MC.sourceNumber, "o": MC.instructionsAt}
_TEXTS = {"i": MC.explanation, "t": MC.topic}

_SkosMapping = tuple[Term, Scheme, Notation]


def describe(description: Description, scheme: Scheme, source: Scheme, number: Notation | None) -> None:
    """Map a record's 686s. `source` is the primary source edition, and `number` the one in 153."""
    matches: list[_SkosMapping] = []
    for name, field in description.named_fields("686"):
        parts = read_parts(field, "".join(_NUMBERS), scheme.is_dewey)
        other = [Scheme.of(scheme.code, identifier) for identifier in field.values("2")]
        # $b is always in the primary source, while an option may be described in another edition.
        editions = {"a": scheme, "b": source, "o": other[0] if other else source}
        _describe_field(description, name, field, parts, editions)
        groups = pairings(parts)
        if len(groups) > 1:
            _describe_pairings(description, name, groups)
        for group in groups:
            if relation := _skos_relation(field, group, number):
                sources = citations(group, "b") or citations(group, "o")
                matches += [(relation, editions[cited.code], cited.number) for cited in sources]
    if "686" in description.record.fields:
        description.owner.add_text(MC.sourceEdition, source.edition)
        _add_matches(description, matches, [(scheme, number)] if number else [])
    describe_880s(description, "686")


def _describe_field(
    description: Description, name: str, field: Field, parts: list[FieldElement], editions: dict[str, Scheme]
) -> None:
    node = description.field_node(name, field, MC.SourceRelationship, *_TYPES.get(field.indicators[0], []))
    description.owner.add(MC.sourceRelationship, node.term)
    for cited in citations(parts, "".join(_NUMBERS)):
        number = description.number_node(cited.name(name), cited.number, editions[cited.code])
        node.add(_NUMBERS[cited.code], number.term)
    remaining = []
    for code, value in subfields(parts):
        if code in _TEXTS:
            node.add_text(_TEXTS[code], value, description.language)
        elif code == "2":
            node.add_text(MC.editionIdentifier, value)
            node.add_text(MC.otherEdition, Scheme.of(editions["a"].code, value).edition)
        else:
            remaining.append((code, value))
    describe_remaining(description, node, field, remaining)


def _describe_pairings(description: Description, name: str, groups: list[list[FieldElement]]) -> None:
    for count, group in enumerate(groups, 1):
        node = description.derived_node(f"{name}-pairing{count}")
        description.annotate(description.node(name), MC.pairing, node.term)
        for cited in citations(group, "".join(_NUMBERS)):
            node.add(_NUMBERS[cited.code], description.node(cited.name(name)).term)
        for _, topic in subfields(group):
            node.add_text(MC.topic, topic, description.language)


def _skos_relation(field: Field, parts: list[FieldElement], own: Notation | None) -> Term | None:
    """Say in plain SKOS how the class stands to the source numbers of one pairing."""
    local = citations(parts, "a")
    is_about_this_class = not local or any(cited.number == own for cited in local)
    if field.indicators[0] == "1" and is_about_this_class:
        return SKOS.broadMatch
    if subfields(parts):
        return SKOS.relatedMatch
    return SKOS.closeMatch if is_about_this_class else None


def _add_matches(
    description: Description, matches: list[_SkosMapping], own: list[tuple[Scheme, Notation]]
) -> None:
    """Add the mappings, without those that would break SKOS's integrity conditions."""

    def lineage(edition: Scheme, number: Notation) -> set[Term]:
        numbers = [number, *(dewey.ancestors(number) if edition.is_dewey else [])]
        return {description.class_term(edition, each.label) for each in numbers}

    broader = own + [
        (edition, number) for relation, edition, number in matches if relation == SKOS.broadMatch
    ]
    above = {term for edition, number in broader for term in lineage(edition, number)}
    for relation, edition, number in matches:
        target = description.class_term(edition, number.label)
        # Two classes of which one is above the other cannot also be "related".
        in_line = target in above or description.owner.term in lineage(edition, number)
        if target != description.owner.term and not (relation == SKOS.relatedMatch and in_line):
            description.owner.add(relation, target)
