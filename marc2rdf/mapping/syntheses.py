"""Which 085s or 765s build which number, in which order, and with which results."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import NamedTuple

from marc2rdf.mapping.additions import Addition
from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import Notation
from marc2rdf.numbers.schemes import Scheme

# Far more steps in one number, and numbers from one result, than any record has. They bound the work.
_MAX_STEPS = _MAX_NUMBERS = 25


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
    known = _Numbers(numbers, scheme)
    found = []
    for number, members in by_link.items():
        ordered = _in_building_order(members)
        found.append(Synthesis(ordered, number, known.analysed_by(ordered, number)))

    by_number: dict[tuple[str, ...], list[Synthesis]] = {}
    for chain in _unlinked_groups([field for field in fields if not field.links]):
        analysed = known.analysed_by(chain, None)
        key = tuple(each.number.label for each in analysed) or ("", chain[-1].name)
        by_number.setdefault(key, []).append(Synthesis(chain, None, analysed))
    place = {field: at for at, field in enumerate(fields)}
    for first, *others in by_number.values():
        if others:  # Pieces of one broken chain.
            pieces = {field for piece in (first, *others) for field in piece.fields}
            first.fields = _by_arithmetic(sorted(pieces, key=place.__getitem__))
        found.append(first)
    return found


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
    chains = []
    for end in ends:
        backwards, step = {end: None}, previous.get(end)
        while step and step not in backwards and len(backwards) < _MAX_STEPS:
            backwards[step], step = None, previous.get(step)
        chains.append([*reversed(backwards)])
    placed = {field for chain in chains for field in chain}
    return chains + [[field] for field in fields if field not in placed]


def _previous_steps(fields: list[Addition]) -> dict[Addition, Addition]:
    """Find for each step the one whose result is its base, preferring one that names the same number."""
    # By result, and then by what a step names: a number, nothing, or anything at all.
    by_result: dict[tuple[str, str, str | None], list[tuple[int, Addition]]] = {}
    for at, field in enumerate(fields):
        for result in field.readings(field.base):
            for name in (*(_labels_in_u(field) or [""]), None):
                by_result.setdefault((result.table, dewey.digits(result.start), name), []).append((at, field))
    previous = {}
    for field in fields:
        base, own = field.base or Notation(""), _labels_in_u(field)
        for names in (own | {base.label}, ["" if own else None]):
            lists = (by_result.get((base.table, dewey.digits(base.start), name), []) for name in names)
            if steps := {at: step for each in lists for at, step in each[:4] if step != field}:
                previous[field] = steps[min(steps)]
                break
    return previous


def _labels_in_u(field: Addition) -> set[str]:
    return {cited.number.label for cited in field.cited("u")}


class _Numbers:
    """The numbers of a record that fields may analyse."""

    def __init__(self, numbers: list[Analysed], scheme: Scheme) -> None:
        self._all, self._scheme = numbers, scheme
        self._by_label = {each.number.label: each for each in reversed(numbers)}
        self._by_link: dict[int | None, list[Analysed]] = {}
        # The German National Library's subject groups look like Dewey numbers, and are never built.
        own = [
            each for each in numbers if dewey.digits(each.number.start) and "dnb" not in each.scheme.edition
        ]
        self._only = own[:1] if len({each.number.label for each in own}) == 1 else []
        self._by_digits = sorted((dewey.digits(each.number.start), at, each) for at, each in enumerate(own))
        for each in numbers:
            for link in each.links:
                self._by_link.setdefault(link, []).append(each)

    def analysed_by(self, fields: list[Addition], link: int | None) -> list[Analysed]:
        """Find the numbers that some fields build: by their link, by their $u, or by their result."""
        if linked := self._by_link.get(link):
            return _built(fields, linked) or linked[:1]
        if named := self._named_in_u(fields):
            return named
        # In 765 the first indicator says whether the number analysed is the one in 153.
        first = fields[0].field
        if first.tag == "765":
            return self._all if first.indicators[0] != "1" else _built(fields, self._all)
        return [] if link is not None else self._only or _built(fields, self._near(_results(fields)))

    def _named_in_u(self, fields: list[Addition]) -> list[Analysed]:
        last = next((field for field in reversed(fields) if field.cited("u")), None)
        if last is None:
            return []
        named = [
            self._by_label.get(cited.number.label)
            or Analysed(cited.name(last.name), cited.number, self._scheme)
            for cited in last.cited("u")
        ]
        return _built(fields, named) or named

    def _near(self, results: list[str]) -> list[Analysed]:
        """List, in the record's order, the numbers that sort first from each result on."""
        starts = [bisect_left(self._by_digits, (result,)) for result in results]
        near = {at: each for start in starts for _, at, each in self._by_digits[start : start + _MAX_NUMBERS]}
        return [near[at] for at in sorted(near)]


def _results(fields: list[Addition]) -> list[str]:
    last = fields[-1]
    return [dewey.digits(each.start) for each in last.readings(last.base)] if last.is_step else []


def _built(fields: list[Addition], numbers: list[Analysed]) -> list[Analysed]:
    """Keep the numbers that the last step gives, or failing that, those that begin with what it gives."""
    results = _results(fields)
    same = [each for each in numbers if dewey.digits(each.number.start) in results]
    begun = [each for each in numbers if dewey.digits(each.number.start).startswith(tuple(results))]
    return list({each.number.label: each for each in reversed(same or begun)}.values())[::-1]
