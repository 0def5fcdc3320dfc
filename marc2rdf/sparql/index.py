"""What a question may ask of an index, where a query would have to pass over the whole graph.

Only the embedded store has an index (see `store.index`). This module states what the questions need of it, so
that they need not know that store.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Generic, NamedTuple, Protocol, TypeVar

from marc2rdf.sparql.kinds import ValueKind

_Item = TypeVar("_Item")


class Counts(NamedTuple):
    """How often a graph uses each class and each property, by IRI, and how many subjects it has."""

    classes: dict[str, int]
    properties: dict[str, int]
    subjects: int


@dataclass(frozen=True)
class Listing(Generic[_Item]):
    """A long list of known length, of which only the slices that are asked for are read."""

    length: int
    window: Callable[[int, int], list[_Item]]
    """Takes a limit and an offset, as SQL does, and returns those items."""

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, part: slice) -> list[_Item]:
        start, stop, _ = part.indices(self.length)
        if start >= stop:
            return []
        return self.window(stop - start, start)


class Selection(Enum):
    """The nodes that an index can find for a query to start from, under the name that a heading gives them."""

    SHELVED_NUMBERS = "shelved-numbers"
    """The current SuDoc numbers of an agency, an office, a stem or a stretch of shelf, in shelf order."""
    CANCELLED_NUMBERS = "cancelled-numbers"
    """The cancelled numbers with the letters and digits of the `cancelled-number` parameter."""
    COMPONENTS = "components"
    """The components that may lie under the `component` parameter."""


class QuestionIndex(Protocol):
    """An index of a graph. It only saves time: every answer has the same rows without it."""

    @property
    def unschemed_count(self) -> int:
        """How many current document numbers have no scheme."""

    def values_beginning(self, kind: ValueKind, beginning: str) -> list[str] | None:
        """Return the graph's values of a kind that begin with some text, or None to have the graph searched."""

    def select_nodes(
        self, selection: Selection, values: Mapping[ValueKind, Sequence[str]]
    ) -> Listing[str] | None:
        """Return the IRIs of the nodes that the parameters' values select, or None if they narrow nothing."""
