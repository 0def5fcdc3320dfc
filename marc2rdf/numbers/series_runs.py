"""The bodies within an office. Such a body has no number of its own, but holds a run of the office's series.

    HE 20               Public Health Service                  the office
    HE 20.7000-7999     Centers for Disease Control            a run of its series
    HE 20.7100-7199     National Institute for Occupational Safety and Health
    J 1.14              Federal Bureau of Investigation        a run of one series, with J 1.14/2: and so on

Two runs are either apart, or one lies within the other.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple, Self

_SERIES = r"(?P<office>[A-Z]{1,4} [0-9]{1,3})\.(?P<first>[1-9][0-9]{0,4})"
_SYMBOL = re.compile(rf"{_SERIES}(?:-(?P<last>[1-9][0-9]{{0,4}}))?")
_START_OF_STEM = re.compile(rf"{_SERIES}(?![0-9])")


class SeriesRun(NamedTuple):
    """The series from `first` to `last` of one office, both included."""

    office: str
    first: int
    last: int

    @classmethod
    def parse(cls, symbol: str) -> Self | None:
        """Return the run that a symbol such as `HE 20.7000-7999` stands for, or None if it is no run's."""
        match = _SYMBOL.fullmatch(symbol)
        if not match:
            return None
        run = cls(
            office=match["office"], first=int(match["first"]), last=int(match["last"] or match["first"])
        )
        return run if run.first <= run.last else None

    @property
    def symbol(self) -> str:
        """The text that `parse` reads."""
        if self.first == self.last:
            return f"{self.office}.{self.first}"
        return f"{self.office}.{self.first}-{self.last}"

    def contains(self, other: "SeriesRun") -> bool:
        """Tell whether all the series of another run are in this run."""
        return self.office == other.office and self.first <= other.first and other.last <= self.last

    def holds(self, stem: str) -> bool:
        """Tell whether a stem is in one of the run's series."""
        match = _START_OF_STEM.match(stem)
        if not match:
            return False
        return match["office"] == self.office and self.first <= int(match["first"]) <= self.last

    def crosses(self, other: "SeriesRun") -> bool:
        """Tell whether two runs share some series although neither lies within the other."""
        overlaps = self.office == other.office and self.first <= other.last and other.first <= self.last
        return overlaps and not self.contains(other) and not other.contains(self)

    def series_pattern(self) -> str:
        """Return a regular expression for the numbers of the series: `31[0-9][0-9]|320[0-9]` for 3100-3209."""
        alternatives = []
        start = self.first
        while start <= self.last:
            # Take the largest block of 1, 10, 100 or 1000 numbers that starts here and fits.
            free_digits = 0
            while start % 10 ** (free_digits + 1) == 0 and start + 10 ** (free_digits + 1) - 1 <= self.last:
                free_digits += 1
            alternatives.append(str(start // 10**free_digits) + "[0-9]" * free_digits)
            start += 10**free_digits
        return "|".join(alternatives)


class SeriesRuns:
    """The runs among some symbols, such as those of the table of offices. Other symbols are passed over."""

    def __init__(self, symbols: Iterable[str]) -> None:
        self._by_office: defaultdict[str, list[SeriesRun]] = defaultdict(list)
        runs = {run for run in map(SeriesRun.parse, symbols) if run}
        for run in sorted(runs, key=lambda run: (run.first, -run.last)):
            self._by_office[run.office].append(run)

    def above(self, stem: str) -> list[SeriesRun]:
        """Return the runs that hold a stem, from the widest down."""
        office, _, _ = stem.partition(".")
        return [run for run in self._by_office.get(office, ()) if run.holds(stem)]
