"""Long lists, a page at a time."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from starlette.exceptions import HTTPException

PAGE_SIZE = 100


class Page(NamedTuple):
    """One page of a list."""

    entries: Sequence[Any]
    number: int
    pages: int
    total: int


def paged(entries: Sequence[Any], number: int) -> Page:
    """Take a page, counted from 1."""
    pages = max(1, -(-len(entries) // PAGE_SIZE))
    if not 1 <= number <= pages:
        raise HTTPException(404, f"There is no page {number}: the last is page {pages}.")
    return Page(entries[(number - 1) * PAGE_SIZE : number * PAGE_SIZE], number, pages, len(entries))
