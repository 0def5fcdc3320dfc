"""The best match that the sources have for each row of a list.

The list is small beside a catalogue. So a source is read once from start to end, and offers each of its numbers
that the list may want. Nothing is kept of the others.
"""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from marc2rdf.numbers import sudoc
from marc2rdf.shelving.lists import ListRow


class MatchKind(StrEnum):
    """How a source has a number, the best first. The values are those of the column `match`."""

    NUMBER = "number"
    CANCELLED = "cancelled"
    SERIAL = "serial"


_RANK_BY_KIND = {kind: rank for rank, kind in enumerate(MatchKind)}


class Match(NamedTuple):
    """What a source has for a row. The attributes are in the order of the columns."""

    kind: MatchKind
    record: str
    number: str
    """The source's current number."""
    title: str
    url: str


class Matches:
    """Collects the matches for some rows, from any number of sources."""

    def __init__(self, rows: Iterable[ListRow]) -> None:
        self._wanted_numbers: set[str] = set()
        self._wanted_stems: set[str] = set()
        for row in rows:
            self._wanted_numbers.update(map(sudoc.match_key, _comparable_numbers(row)))
            self._wanted_stems.update(_stem_keys(row))
        self._best_by_number: dict[str, Match] = {}
        self._serial_by_stem: dict[str, Match] = {}

    def wants(self, number: str) -> bool:
        """Tell whether a source's number may match a row, and so is worth offering."""
        key = sudoc.match_key(number)
        return key in self._wanted_numbers or key.removesuffix(":") in self._wanted_stems

    def offer(self, number: str, match: Match, *, is_serial: bool) -> None:
        """Consider a number of a source, with what would be shown for it."""
        key = sudoc.match_key(number)
        if key in self._wanted_numbers:
            _keep_better(self._best_by_number, key, match)
        stem = key.removesuffix(":")
        if is_serial and match.kind is MatchKind.NUMBER and stem in self._wanted_stems:
            _keep_better(self._serial_by_stem, stem, match._replace(kind=MatchKind.SERIAL))

    def best_for(self, row: ListRow) -> Match | None:
        """Return the best match for any of a row's numbers."""
        found = [self._best_by_number.get(sudoc.match_key(number)) for number in _comparable_numbers(row)]
        found += [self._serial_by_stem.get(stem) for stem in _stem_keys(row)]
        return min(filter(None, found), key=_rank, default=None)


def _comparable_numbers(row: ListRow) -> list[str]:
    """Return a row's call numbers without words such as NONE, which two lists may have for different things."""
    return [
        number
        for number, is_sudoc in row.call_numbers.items()
        if is_sudoc or any(character.isdigit() for character in number)
    ]


def _stem_keys(row: ListRow) -> list[str]:
    """Return the stems of a row's SuDoc numbers. The colon is left off, since some serials are filed without it."""
    return [
        sudoc.match_key(number).partition(":")[0] for number, is_sudoc in row.call_numbers.items() if is_sudoc
    ]


def _keep_better(best_by_key: dict[str, Match], key: str, match: Match) -> None:
    """Of two equally good matches the earlier stays, so the order of the sources decides."""
    if key not in best_by_key or _rank(match) < _rank(best_by_key[key]):
        best_by_key[key] = match


def _rank(match: Match) -> tuple[int, bool]:
    return _RANK_BY_KIND[match.kind], not match.url
