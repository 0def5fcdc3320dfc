"""Grouping and ordering 085s or 765s by their arithmetic, where no $8 does it.

    765 0#$b539.6011$r003$s3     539.6011 and 3 give 539.60113
    765 0#$b539.6$z1$s011        539.6 and 011 give 539.6011

The second field's result is the first field's base. So the two are one chain, and the second comes first.
"""

from collections.abc import Iterable
from typing import NamedTuple

from marc2rdf.mapping.additions import Addition
from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import Notation

# Far more steps in one number than any record has. It bounds the work on a huge record.
_MAX_STEPS = 25
# A step has up to three possible results, and so may be listed three times under one key. The first four
# entries therefore hold the earliest step other than any given one.
_ENTRIES_TO_SEARCH = 4


def find_chains(additions: list[Addition]) -> list[list[Addition]]:
    """Group fields into chains that each build one number, with the first step first.

    A step that several numbers share is in several chains, and every field is in at least one.
    """
    if not _has_arithmetic(additions):
        return _grouped_by_u(additions)
    previous_steps = _previous_steps(additions)
    chains = [_chain_ending_in(step, previous_steps) for step in _last_steps(additions, previous_steps)]

    # Steps in a circle have no last step, and a very long chain is cut short.
    chained: set[Addition] = set().union(*chains)
    return chains + [[addition] for addition in additions if addition not in chained]


def in_arithmetic_order(additions: list[Addition]) -> list[Addition]:
    """Order steps by the length of their bases, since each step lengthens the number.

    A list of components has no such order, and is returned as it is.
    """
    if not _has_arithmetic(additions):
        return additions
    return sorted(additions, key=lambda addition: len(dewey.significant(_base_of(addition).start)))


def _has_arithmetic(additions: list[Addition]) -> bool:
    """Tell whether there are results, and a base in every field to match them to."""
    return any(addition.is_step for addition in additions) and all(addition.base for addition in additions)


def _grouped_by_u(additions: list[Addition]) -> list[list[Addition]]:
    groups: dict[tuple[str, ...], list[Addition]] = {}
    for addition in additions:
        labels = tuple(citation.number.label for citation in addition.cited("u"))
        groups.setdefault(labels, []).append(addition)
    return list(groups.values())


def _last_steps(additions: list[Addition], previous_steps: dict[Addition, Addition]) -> list[Addition]:
    """Return the steps that finish a number."""
    continued = set(previous_steps.values())
    last_steps = [addition for addition in additions if addition not in continued]
    finished: set[str] = set().union(*map(_labels_in_u, last_steps))
    # A step that several numbers share may be continued for one of them, and be the last step of another.
    for addition in additions:
        labels = _labels_in_u(addition)
        if addition in continued and len(labels) > 1 and not labels.issubset(finished):
            last_steps.append(addition)
    return last_steps


def _chain_ending_in(last_step: Addition, previous_steps: dict[Addition, Addition]) -> list[Addition]:
    chain = [last_step]
    step = previous_steps.get(last_step)
    while step and step not in chain and len(chain) < _MAX_STEPS:
        chain.insert(0, step)
        step = previous_steps.get(step)
    return chain


def _previous_steps(additions: list[Addition]) -> dict[Addition, Addition]:
    """Return, for each step that has one, the step whose result is its base.

    The best such step has a $u that agrees: it names the same number, or this step's base. Failing that,
    a step will do if one of the two has no $u, since then nothing says that they build different numbers.
    """
    steps = _StepsByResult(additions)
    previous_steps = {}
    for addition in additions:
        labels = _labels_in_u(addition)
        previous = steps.earliest_before(addition, labels | {_base_of(addition).label})
        if previous is None:
            previous = steps.earliest_before(addition, [_WITHOUT_U if labels else _WITH_ANY_U])
        if previous is not None:
            previous_steps[addition] = previous
    return previous_steps


class _ResultKey(NamedTuple):
    table: str
    digits: str
    label_in_u: str


# Values of `label_in_u` that are no label, since no label is empty or blank.
_WITHOUT_U = ""
_WITH_ANY_U = " "


class _StepsByResult:
    """An index of steps by their results and their $u, so that no step is compared with every other."""

    def __init__(self, additions: list[Addition]) -> None:
        self._additions = additions
        self._indexes: dict[_ResultKey, list[int]] = {}
        for index, addition in enumerate(additions):
            labels = _labels_in_u(addition) or {_WITHOUT_U}
            for result in addition.possible_results(addition.base):
                for label in (*labels, _WITH_ANY_U):
                    key = _ResultKey(result.table, dewey.digits(result.start), label)
                    self._indexes.setdefault(key, []).append(index)

    def earliest_before(self, addition: Addition, labels_in_u: Iterable[str]) -> Addition | None:
        """Return the record's first other step that gives a step's base, and has one of some labels in $u."""
        base = _base_of(addition)
        indexes = []
        for label in labels_in_u:
            key = _ResultKey(base.table, dewey.digits(base.start), label)
            indexes += self._indexes.get(key, [])[:_ENTRIES_TO_SEARCH]
        for index in sorted(indexes):
            if self._additions[index] is not addition:
                return self._additions[index]
        return None


def _base_of(addition: Addition) -> Notation:
    return addition.base or Notation("")


def _labels_in_u(addition: Addition) -> set[str]:
    return {citation.number.label for citation in addition.cited("u")}
