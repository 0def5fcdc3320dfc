"""What an index can say at once, where a query would have to pass over the whole graph."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, Protocol, TypeVar

_Item = TypeVar("_Item")


class Counts(NamedTuple):
    """How often a graph uses each class and each property, by IRI, and how many subjects it has."""

    classes: dict[str, int]
    properties: dict[str, int]
    subjects: int


@dataclass(frozen=True)
class Listing(Generic[_Item]):
    """A long list, of which only slices are read."""

    length: int
    window: Callable[[int, int], list[_Item]]
    """Gives at most so many items, after so many."""

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, part: slice) -> list[_Item]:
        start, stop, _ = part.indices(self.length)
        return self.window(stop - start, start) if start < stop else []


class QuestionIndex(Protocol):
    """The embedded store's index. Every answer is the same without it."""

    @property
    def totals(self) -> Mapping[str, int]: ...

    def held(self, parameter: str, beginning: str) -> list[str] | None: ...

    def nodes(self, question: str, values: Mapping[str, Sequence[str]]) -> Listing[str] | None: ...
