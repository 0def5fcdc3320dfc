"""Splitting the period of a harvest into parts, for a server that will not list too many records at once.

The parts are asked for from the oldest to the newest, and one that is refused is halved:

    from 1 January                     too many
    from 1 January until 16 January    too many
    from 1 January until 8 January     empty
    from 1 January until 12 January    the first list
    from 13 January until 16 January   the second list
    from 17 January                    the last list, which is open at its end like any other

An empty answer may hide a failure of the server. So an empty part is not left behind, but joins the next one.
"""

from datetime import datetime, timedelta

from marc2rdf.harvesting import times
from marc2rdf.harvesting.oai_server import OaiIdentity

_DAY = timedelta(days=1)
_SECOND = timedelta(seconds=1)


class Periods:
    """The parts that are left of the time from `start` until now. An empty `start` is the beginning of time.

    Ask for the current part with `arguments`. Then call `advance` if records came, `widen` if none came, or
    `halve` if there were too many. Most servers never refuse, and then there is just one part.
    """

    def __init__(self, start: str, identity: OaiIdentity) -> None:
        self._start = start
        self._identity = identity
        self._unit = _SECOND if identity.takes_times else _DAY
        # The last day or second of each part that is left, the current one last. None is the open end.
        self._ends: list[datetime | None] = [None]
        # The current part seems to have no records before this day or second.
        self._first_unknown = self._rounded(start or identity.earliest_time)

    def __bool__(self) -> bool:
        return bool(self._ends)

    @property
    def arguments(self) -> dict[str, str]:
        """The `from` and `until` of the current part. Both include the day or second that they name."""
        arguments = {}
        if self._start:
            arguments["from"] = self._as_argument(self._rounded(self._start))
        end = self._ends[-1]
        if end is not None:
            arguments["until"] = self._as_argument(end)
        return arguments

    @property
    def next_start(self) -> str:
        """The time from which to go on, once the current part has come whole."""
        end = self._ends[-1]
        if end is None:
            return self._identity.time
        # A server may keep fractions of a second, which would fall between two parts that did not overlap.
        overlaps = self._identity.takes_times and end > self._first_unknown
        return times.in_oai_form(end if overlaps else end + self._unit)

    @property
    def crowded_time(self) -> str:
        """The day or second that has too many records, once `halve` has failed."""
        return self._as_argument(self._first_unknown)

    def advance(self) -> None:
        """Go on to the time after the current part."""
        self._start = self.next_start
        self._first_unknown = self._rounded(self._start)
        self._ends.pop()

    def widen(self) -> None:
        """Join the current part to the next one."""
        end = self._ends.pop()
        if end is not None:
            self._first_unknown = end + self._unit

    def halve(self) -> bool:
        """Make the older half of the current part the current part. Return False if it cannot be split."""
        end = self._ends[-1] or self._rounded(self._identity.time)
        units = (end - self._first_unknown) // self._unit
        if units < 1:
            return False
        self._ends.append(self._first_unknown + units // 2 * self._unit)
        return True

    def _rounded(self, time: str) -> datetime:
        """Return a time without the part of it that is finer than the server's unit."""
        if not self._identity.takes_times:
            time = times.day_of(time)
        return datetime.fromisoformat(time).replace(tzinfo=None)

    def _as_argument(self, moment: datetime) -> str:
        time = times.in_oai_form(moment)
        return time if self._identity.takes_times else times.day_of(time)
