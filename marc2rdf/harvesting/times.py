"""Times in the one form that OAI-PMH uses: UTC to the second, such as 2026-01-31T22:00:00Z."""

from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

from marc2rdf.errors import OptionError


def checked_time(typed: str) -> str:
    """Return the day or time that a user typed in OAI-PMH's form, or raise `OptionError`."""
    time = from_iso(typed)
    if time is None:
        raise OptionError(
            f"{typed!r} is not a date such as 2026-01-31, or a time such as 2026-01-31T22:00:00Z"
        )
    return time


def from_iso(text: str) -> str | None:
    """Convert an ISO 8601 day or time, which is in UTC unless it says otherwise. Return None for other text."""
    try:
        return in_oai_form(datetime.fromisoformat(text))
    except (ValueError, OverflowError):
        return None


def from_http_date(text: str) -> str | None:
    """Convert a date such as "Sat, 31 Jan 2026 22:00:00 GMT". Return None for other text."""
    try:
        return in_oai_form(parsedate_to_datetime(text))
    except (ValueError, OverflowError):
        return None


def day_of(time: str) -> str:
    """Return the day of a time in OAI-PMH's form, such as 2026-01-31."""
    return time.partition("T")[0]


def in_oai_form(time: datetime) -> str:
    """Write a time, which is in UTC unless it has a zone of its own."""
    if time.tzinfo:
        time = time.astimezone(UTC).replace(tzinfo=None)
    return f"{time.isoformat(timespec='seconds')}Z"
