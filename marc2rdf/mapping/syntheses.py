"""Which 085s or 765s build which number, in which order, and with which results."""

from dataclasses import dataclass
from typing import NamedTuple

from marc2rdf.mapping.additions import Addition
from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import Notation
from marc2rdf.numbers.schemes import Scheme


class Analysed(NamedTuple):
    """A number that fields may analyse: one in 082, 083 or 153, or in a $u."""

    name: str
    number: Notation
    scheme: Scheme
    links: frozenset[int] = frozenset()


@dataclass
class Synthesis:
    """The fields that build one number, in building order."""

    fields: list[Addition]
    link: int | None
    analysed: list[Analysed]

    @property
    def has_steps(self) -> bool:
        """Whether this is the standard's style, and not a list of components."""
        return any(field.is_step for field in self.fields)

    def results(self) -> list[Notation | None]:
        """Work out each step's result, reading filler zeros as the rest of the record does."""
        results: list[Notation | None] = []
        for at, field in enumerate(self.fields):
            readings = field.readings(field.base or (results[-1] if results else None))
            evidence = [base for later in self.fields[at + 1 : at + 2] if (base := later.base)]
            evidence += [cited.number for cited in field.cited("u")]
            evidence += [analysed.number for analysed in self.analysed]
            results.append(dewey.agreeing(readings, evidence) or next(iter(readings), None))
        return results


def find_syntheses(fields: list[Addition], numbers: list[Analysed], scheme: Scheme) -> list[Synthesis]:
    """Group fields by $8, and without it by their arithmetic. `scheme` is for a number only named in $u."""
    by_link: dict[int, list[tuple[int | None, Addition]]] = {}
    for field in fields:
        for link in field.links:
            by_link.setdefault(link.number, []).append((link.sequence, field))
    found = []
    for number, members in by_link.items():
        ordered = _in_building_order(members)
        found.append(Synthesis(ordered, number, _analysed_by(ordered, number, numbers, scheme)))

    by_number: dict[tuple[str, ...], Synthesis] = {}
    for chain in _unlinked_groups([field for field in fields if not field.links]):
        analysed = _analysed_by(chain, None, numbers, scheme)
        key = tuple(each.number.label for each in analysed) or ("", chain[-1].name)
        if earlier := by_number.get(key):  # Pieces of one broken chain.
            pieces = dict.fromkeys(earlier.fields + chain)
            earlier.fields = _by_arithmetic([field for field in fields if field in pieces])
        else:
            by_number[key] = Synthesis(chain, None, analysed)
    return found + list(by_number.values())


def _in_building_order(members: list[tuple[int | None, Addition]]) -> list[Addition]:
    fields = [field for _, field in sorted(members, key=lambda member: (member[0] is None, member[0] or 0))]
    return _by_arithmetic(fields) if any(sequence is None for sequence, _ in members) else fields


def _by_arithmetic(fields: list[Addition]) -> list[Addition]:
    """Order steps without sequence numbers: each base is longer than the one before. Components stay."""
    if not any(field.is_step for field in fields) or not all(field.base for field in fields):
        return fields
    return sorted(fields, key=lambda field: len(dewey.significant(field.base.start if field.base else "")))


def _unlinked_groups(fields: list[Addition]) -> list[list[Addition]]:
    if not any(field.is_step for field in fields) or not all(field.base for field in fields):
        # There are no results to match to bases, so only $u can tell the numbers apart.
        groups: dict[tuple[str, ...], list[Addition]] = {}
        for field in fields:
            groups.setdefault(tuple(cited.number.label for cited in field.cited("u")), []).append(field)
        return list(groups.values())
    previous = _previous_steps(fields)
    continued = set(previous.values())
    ends = [field for field in fields if field not in continued]
    # A step that several numbers share may be the last step of one of them.
    reached = set().union(*map(_labels_in_u, ends))
    ends += [f for f in fields if f in continued and len(_labels_in_u(f)) > 1 and _labels_in_u(f) - reached]
    chains = [[end] for end in ends]
    for chain in chains:
        while (step := previous.get(chain[0])) and step not in chain:
            chain.insert(0, step)
    placed = {field for chain in chains for field in chain}
    return chains + [[field] for field in fields if field not in placed]


def _previous_steps(fields: list[Addition]) -> dict[Addition, Addition]:
    """Find for each step the one whose result is its base, preferring one that names the same number."""
    by_result: dict[tuple[str, str], list[Addition]] = {}
    for field in fields:
        for result in field.readings(field.base):
            by_result.setdefault((result.table, dewey.digits(result.start)), []).append(field)
    previous = {}
    for field in fields:
        base = field.base or Notation("")
        steps = [step for step in by_result.get((base.table, dewey.digits(base.start)), []) if step != field]
        named = _labels_in_u(field) | {base.label}
        fitting = [step for step in steps if _labels_in_u(step) & named]
        if fitting := fitting or [step for step in steps if not (_labels_in_u(step) and _labels_in_u(field))]:
            previous[field] = fitting[0]
    return previous


def _labels_in_u(field: Addition) -> set[str]:
    return {cited.number.label for cited in field.cited("u")}


def _analysed_by(
    fields: list[Addition], link: int | None, numbers: list[Analysed], scheme: Scheme
) -> list[Analysed]:
    if linked := [each for each in numbers if link in each.links]:
        return _built(fields, linked) or linked[:1]
    if named := _named_in_u(fields, numbers, scheme):
        return named
    # In 765 the first indicator says whether the number analysed is the one in 153.
    first = fields[0].field
    if first.tag == "765":
        return numbers if first.indicators[0] != "1" else _built(fields, numbers)
    if link is not None:
        return []
    # The German National Library's subject groups look like Dewey numbers, and are never built.
    own = [each for each in numbers if dewey.digits(each.number.start) and "dnb" not in each.scheme.edition]
    return own[:1] if len({each.number.label for each in own}) == 1 else _built(fields, own)


def _built(fields: list[Addition], numbers: list[Analysed]) -> list[Analysed]:
    """Keep the numbers that the last step gives, or failing that, those that begin with what it gives."""
    results = [dewey.digits(each.start) for each in fields[-1].readings(fields[-1].base)]
    if not fields[-1].is_step:
        results = []
    same = [each for each in numbers if dewey.digits(each.number.start) in results]
    begun = [each for each in numbers if dewey.digits(each.number.start).startswith(tuple(results))]
    return list({each.number.label: each for each in reversed(same or begun)}.values())[::-1]


def _named_in_u(fields: list[Addition], numbers: list[Analysed], scheme: Scheme) -> list[Analysed]:
    last = next((field for field in reversed(fields) if field.cited("u")), None)
    if last is None:
        return []
    in_record = {each.number.label: each for each in reversed(numbers)}
    named = [
        in_record.get(cited.number.label) or Analysed(cited.name(last.name), cited.number, scheme)
        for cited in last.cited("u")
    ]
    return _built(fields, named) or named
