"""Which of a record's numbers a group of 085s or 765s analyses."""

from bisect import bisect_left
from typing import NamedTuple

from marc2rdf.mapping.additions import Addition
from marc2rdf.marc.record import Subfield
from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import Notation
from marc2rdf.numbers.schemes import Scheme

# Far more numbers that begin with one result than any record has. It bounds the work on a huge record.
_MAX_NUMBERS_PER_RESULT = 25


class AnalysedNumber(NamedTuple):
    """A number that fields may analyse: one in 082, 083 or 153, or one that only a $u names."""

    name: str
    """The name of the number's node."""
    number: Notation
    scheme: Scheme
    links: frozenset[int] = frozenset()
    """The link numbers in the $8s of the number's field."""
    authorities: tuple[Subfield, ...] = ()
    """The $0s and $1s of the number's field."""


class NumberFinder:
    """Finds, among the numbers of one record, those that a group of fields builds.

    `default_scheme` is the scheme of a number that only a $u names.
    """

    def __init__(self, numbers: list[AnalysedNumber], default_scheme: Scheme) -> None:
        self._numbers = numbers
        self._default_scheme = default_scheme
        self._by_label: dict[str, AnalysedNumber] = {}
        self._by_link: dict[int, list[AnalysedNumber]] = {}
        for analysed in numbers:
            self._by_label.setdefault(analysed.number.label, analysed)
            for link_number in analysed.links:
                self._by_link.setdefault(link_number, []).append(analysed)

        self._buildable = [analysed for analysed in numbers if _can_be_built(analysed)]
        self._has_one_buildable = len({analysed.number.label for analysed in self._buildable}) == 1
        self._sorted_digits = sorted(
            (dewey.digits(analysed.number.start), index) for index, analysed in enumerate(self._buildable)
        )

    def analysed_by(self, additions: list[Addition], link_number: int | None) -> list[AnalysedNumber]:
        """Return the numbers that some fields build. The fields are in building order.

        The best evidence decides: a $8 that the fields share with an 082 or 083 (`link_number`), then a $u,
        then 765's first indicator, then the fact that the record has only one number, and last the arithmetic.
        """
        if link_number is not None and link_number in self._by_link:
            linked = self._by_link[link_number]
            return _built_by(additions, linked) or linked[:1]

        named = self._named_in_last_u(additions)
        if named:
            return _built_by(additions, named) or named

        first_field = additions[0].field
        if first_field.tag == "765":
            # The first indicator is 1 if the number analysed is in some other field than 153.
            if first_field.indicators[0] == "1":
                return _built_by(additions, self._numbers)
            return self._numbers

        if link_number is not None:  # The link leads to no number, which is the shapes' to report.
            return []
        if self._has_one_buildable:
            return self._buildable[:1]
        return _built_by(additions, self._candidates_for(_final_digits(additions)))

    def _named_in_last_u(self, additions: list[Addition]) -> list[AnalysedNumber]:
        """Return the numbers in the last field that has a $u. An earlier $u may name a number on the way."""
        last = next((addition for addition in reversed(additions) if addition.cited("u")), None)
        if last is None:
            return []
        named = []
        for citation in last.cited("u"):
            analysed = self._by_label.get(citation.number.label)
            if analysed is None:
                analysed = AnalysedNumber(
                    name=citation.node_name(last.name), number=citation.number, scheme=self._default_scheme
                )
            named.append(analysed)
        return named

    def _candidates_for(self, results: list[str]) -> list[AnalysedNumber]:
        """Return, in the record's order, the numbers that sort at or just after the digits of a result."""
        indexes = set()
        for result in results:
            start = bisect_left(self._sorted_digits, (result,))
            for _, index in self._sorted_digits[start : start + _MAX_NUMBERS_PER_RESULT]:
                indexes.add(index)
        return [self._buildable[index] for index in sorted(indexes)]


def _can_be_built(analysed: AnalysedNumber) -> bool:
    # The German National Library's subject groups ($2 23sdnb) look like Dewey numbers, and are never built.
    return bool(dewey.digits(analysed.number.start)) and "dnb" not in analysed.scheme.edition


def _final_digits(additions: list[Addition]) -> list[str]:
    """Return the digits of each result that the last field can give."""
    last = additions[-1]
    if not last.is_step:
        return []
    return [dewey.digits(result.start) for result in last.possible_results(last.base)]


def _built_by(additions: list[Addition], numbers: list[AnalysedNumber]) -> list[AnalysedNumber]:
    """Return the numbers that the last step gives or, failing that, those that begin with what it gives."""
    results = tuple(_final_digits(additions))
    built = [analysed for analysed in numbers if dewey.digits(analysed.number.start) in results]
    if not built:
        built = [analysed for analysed in numbers if dewey.digits(analysed.number.start).startswith(results)]
    # Of a number that the record repeats, the first is kept, in the place of the last.
    by_label = {analysed.number.label: analysed for analysed in reversed(built)}
    return list(reversed(by_label.values()))
