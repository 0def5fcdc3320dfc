"""The table-like behaviour that an `Answer` and a `Report` share, chiefly for use in a notebook."""

import html
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeAlias, overload

from marc2rdf.files.tables import aligned

Value: TypeAlias = str | int | None
Row: TypeAlias = dict[str, Value]

_ROWS_SHOWN = 20


class Rows:
    """Rows that show as a table, take an index or a slice, and go into a data frame.

        answer[0]["title"]
        answer[:10]
        pandas.DataFrame(answer.to_dict())

    A subclass keeps its rows in whatever form suits it, as `items`, and passes a function `cells` that turns
    one item into its values in the order of `columns`. Values are worked out only for the rows that are
    asked for. A subclass may override `_part` and `_remarks`.
    """

    columns: list[str]

    def __init__(
        self, columns: Iterable[str], items: Sequence[Any], cells: Callable[[Any], Sequence[Value]]
    ) -> None:
        self.columns = list(columns)
        self._items = items
        self._cells = cells

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[Row]:
        """Yield each row as a dict. A whole number is an int, a missing value is None, and the rest is text."""
        return map(self._row, self._items)

    @overload
    def __getitem__(self, index: int) -> Row: ...

    @overload
    def __getitem__(self, index: slice) -> "Rows": ...

    def __getitem__(self, index: int | slice) -> "Row | Rows":
        if isinstance(index, slice):
            return self._part(self._items[index])
        return self._row(self._items[index])

    def to_dict(self) -> dict[str, list[Value]]:
        """Return each column's values, as `pandas.DataFrame` and `polars.DataFrame` take them.

        A data frame made this way has its columns even if there are no rows.
        """
        rows = [self._cells(item) for item in self._items]
        return {column: [row[index] for row in rows] for index, column in enumerate(self.columns)}

    def __repr__(self) -> str:
        table_lines = aligned(self.columns, self._shown_rows())
        return "\n".join([*table_lines, *self._remarks()])

    def _repr_html_(self) -> str:
        """Return the first rows as an HTML table. Jupyter looks for a method of this name."""
        heading = f"<tr>{_html_elements('th', self.columns)}</tr>"
        body = "".join(f"<tr>{_html_elements('td', row)}</tr>" for row in self._shown_rows())
        table = f"<table><thead>{heading}</thead><tbody>{body}</tbody></table>"
        remarks = _html_elements("p", self._remarks())
        # Without these classes, a notebook would take the dollar signs of two subfields for a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">{table}{remarks}</div>'

    def _part(self, items: Sequence[Any]) -> "Rows":
        """Return the result of a slice. Override this to make a slice keep the subclass's type."""
        return Rows(self.columns, items, self._cells)

    def _remarks(self) -> list[str]:
        """Return the lines to show under the table. Extend this to add notes or a summary."""
        if len(self) > _ROWS_SHOWN:
            return [f"The first {_ROWS_SHOWN} of {len(self):,} rows."]
        return []

    def _row(self, item: Any) -> Row:
        return dict(zip(self.columns, self._cells(item), strict=True))

    def _shown_rows(self) -> list[Sequence[Value]]:
        return [self._cells(item) for item in self._items[:_ROWS_SHOWN]]


def _html_elements(tag: str, values: Iterable[object]) -> str:
    """Return an element for each value, with the value as its escaped text."""
    elements = []
    for value in values:
        text = "" if value is None else str(value)
        elements.append(f"<{tag}>{html.escape(text)}</{tag}>")
    return "".join(elements)
