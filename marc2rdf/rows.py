"""What an answer and a report have in common in a notebook."""

import html
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeAlias, overload

from marc2rdf.files.tables import aligned

Value: TypeAlias = str | int | None
Row: TypeAlias = dict[str, Value]
_SHOWN = 20


class Rows:
    """Rows that show as a table, take an index or a slice, and go into a data frame."""

    columns: list[str]

    def __init__(
        self, columns: Iterable[str], items: Sequence[Any], cells: Callable[[Any], Sequence[Value]]
    ) -> None:
        self.columns, self._items, self._cells = list(columns), items, cells

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[Row]:
        """Give each row by column. A whole number is an int, a missing value None, and the rest text."""
        return map(self._row, self._items)

    @overload
    def __getitem__(self, at: int) -> Row: ...

    @overload
    def __getitem__(self, at: slice) -> "Rows": ...

    def __getitem__(self, at: int | slice) -> "Row | Rows":
        return self._part(self._items[at]) if isinstance(at, slice) else self._row(self._items[at])

    def to_dict(self) -> dict[str, list[Value]]:
        """Give each column's values, as `pandas.DataFrame` and `polars.DataFrame` take them."""
        rows = list(map(self._cells, self._items))
        return {column: [row[at] for row in rows] for at, column in enumerate(self.columns)}

    def __repr__(self) -> str:
        return "\n".join([*aligned(self.columns, self._top()), *self._remarks()])

    def _repr_html_(self) -> str:
        def escaped(tag: str, texts: Iterable[object]) -> str:
            return "".join(
                f"<{tag}>{html.escape('' if each is None else str(each))}</{tag}>" for each in texts
            )

        body = "".join(f"<tr>{escaped('td', row)}</tr>" for row in self._top())
        table = f"<table><thead><tr>{escaped('th', self.columns)}</tr></thead><tbody>{body}</tbody></table>"
        # Or a notebook would take the dollar signs of two subfields for a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">{table}{escaped("p", self._remarks())}</div>'

    def _row(self, item: Any) -> Row:
        return dict(zip(self.columns, self._cells(item), strict=True))

    def _part(self, items: Sequence[Any]) -> "Rows":
        return Rows(self.columns, items, self._cells)

    def _top(self) -> list[Sequence[Value]]:
        return list(map(self._cells, self._items[:_SHOWN]))

    def _remarks(self) -> list[str]:
        return [f"The first {_SHOWN} of {len(self):,} rows."] if len(self) > _SHOWN else []
