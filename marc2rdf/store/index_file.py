"""Running SQL on an index's file, from any thread."""

import sqlite3
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

from marc2rdf.errors import StoreError, cause_of
from marc2rdf.sparql.index import Listing

# No text sorts after this, so the texts from `beginning` to `beginning + LAST_CHARACTER` are all that begin so.
LAST_CHARACTER = "\U0010ffff"
SHELF_ORDER = "key, owner, node"

_MAX_REMEMBERED_COUNTS = 100
_Item = TypeVar("_Item")


class IndexFile:
    """An index's database, open for reading. A fault in the file raises `StoreError`.

    It closes when nothing refers to it any more, because a request may still be reading a listing when the
    server moves on to the next generation.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = threading.Lock()
        self._remembered_counts: dict[tuple[object, ...], int] = {}
        # As immutable, it needs neither file locks nor the right to write.
        uri = f"{path.resolve().as_uri()}?mode=ro&immutable=1"
        self._database = sqlite3.connect(uri, uri=True, check_same_thread=False)

    def __del__(self) -> None:
        if hasattr(self, "_database"):  # Opening may have failed.
            self._database.close()

    def rows(self, query: str, values: Sequence[object] = ()) -> list[Any]:
        """Return all the rows of a query."""
        try:
            with self._lock:
                return self._database.execute(query, values).fetchall()
        except sqlite3.Error as error:
            raise StoreError(
                f"{self._path}: the index is damaged, and can be deleted: {cause_of(error)}"
            ) from error

    def count(self, query: str, values: Sequence[object]) -> int:
        """Return how many rows a query has. The latest counts are remembered for the next page of each list."""
        key = (query, *values)
        count = self._remembered_counts.get(key)
        if count is None:
            ((count,),) = self.rows(f"SELECT COUNT(*) FROM ({query})", values)
            with self._lock:
                self._remembered_counts[key] = count
                if len(self._remembered_counts) > _MAX_REMEMBERED_COUNTS:
                    oldest = next(iter(self._remembered_counts))
                    del self._remembered_counts[oldest]
        return count

    def listing(
        self,
        make_item: Callable[..., _Item],
        query: str,
        values: Sequence[object],
        *,
        order: str | None = None,
        length: int | None = None,
    ) -> Listing[_Item]:
        """Return a query's rows as a listing, with an item made from the columns of each row.

        `order` is what follows ORDER BY. Pass `length` if it is known, to save counting the rows.
        """
        ordered = f"{query} ORDER BY {order}" if order else query

        def window(limit: int, offset: int) -> list[_Item]:
            rows = self.rows(f"{ordered} LIMIT ? OFFSET ?", [*values, limit, offset])
            return [make_item(*row) for row in rows]

        if length is None:
            length = self.count(query, values)
        return Listing(length, window)


def prefix_range(beginning: str) -> tuple[str, str]:
    """Return the bounds for BETWEEN that take in every text with some beginning."""
    return beginning, beginning + LAST_CHARACTER
