"""What fetching by OAI-PMH and by SRU have in common: their limits, and what they tell the user."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

# How often one run starts a list again, when the server cannot go on with it.
MAX_RESTARTS = 3
# A list has no end if this many pages in a row bring only records that have come before.
MAX_REPEATED_PAGES = 5

# Called after each page with the number of records fetched, and the size of the list if the server states it.
HarvestProgress: TypeAlias = Callable[[int, int | None], None]


@dataclass
class FetchReport:
    """The result of a fetch that did not fail. All texts are whole sentences for the user."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)
    """What is known to be missing. Each becomes a finding under the rule `harvest-incomplete`."""
    was_cut_off: bool = False
    """Whether the server holds back records that no later run will get either."""
    has_shortfall: bool = False
    """Whether fewer records came than were stated, even if only so few that it is no gap."""
