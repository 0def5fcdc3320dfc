"""Long lists, a page at a time."""

from typing import Any, NamedTuple, Protocol

from starlette.exceptions import HTTPException
from starlette.requests import Request

PAGE_SIZE = 100


class _Sliceable(Protocol):
    def __len__(self) -> int: ...

    def __getitem__(self, part: slice, /) -> Any: ...


class ListPage(NamedTuple):
    """One page of a list."""

    entries: Any
    number: int
    pages: int
    total: int


def page_number(request: Request) -> int:
    """Give the page that a request asks for."""
    number = request.query_params.get("page", "1")
    if not (number.isdecimal() and len(number) < 10):
        raise HTTPException(400, "The page is not a number.")
    return int(number)


def paged(entries: _Sliceable, number: int) -> ListPage:
    """Take a page, counted from 1."""
    pages = max(1, -(-len(entries) // PAGE_SIZE))
    if not 1 <= number <= pages:
        raise HTTPException(404, f"There is no page {number}: the last is page {pages}.")
    return ListPage(entries[(number - 1) * PAGE_SIZE : number * PAGE_SIZE], number, pages, len(entries))
