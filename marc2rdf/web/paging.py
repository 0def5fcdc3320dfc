"""Long lists, a page at a time.

A route cuts out the page that was asked for, and the macro `pager` draws the links to the pages beside it:

    found = paged(hits, page_number(request))

Where a web page has several long lists, `paged_lists` gives every list a parameter of its own.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

from starlette.exceptions import HTTPException
from starlette.requests import Request

PAGE_SIZE = 100
_PAGE_PARAMETER = "page"
# No list has so many pages, and `int` refuses a number with thousands of digits.
_MAX_DIGITS = 9


class _Sliceable(Protocol):
    """A list, or something like the index's `Listing`, which reads only the slice that is asked for."""

    def __len__(self) -> int: ...

    def __getitem__(self, part: slice, /) -> Any: ...


class ListPage(NamedTuple):
    """One page of a list."""

    entries: Any
    """The slice of the list that is on this page."""
    number: int
    """Which page this is, from 1."""
    pages: int
    """How many pages there are. An empty list has one."""
    total: int
    """How many entries the whole list has."""
    parameter: str = _PAGE_PARAMETER
    """The parameter of the address that chooses a page of this list."""


def page_number(request: Request, parameter: str = _PAGE_PARAMETER) -> int:
    """Return the page that a request asks for, or 1. Anything but a number ends the request with 400."""
    number = request.query_params.get(parameter, "1")
    if not number.isdecimal() or len(number) > _MAX_DIGITS:
        raise HTTPException(400, "The page is not a number.")
    return int(number)


def paged(entries: _Sliceable, number: int, parameter: str = _PAGE_PARAMETER) -> ListPage:
    """Return a page of a list, counted from 1. A page that does not exist ends the request with 404."""
    total = len(entries)
    pages = max(1, math.ceil(total / PAGE_SIZE))
    if not 1 <= number <= pages:
        raise HTTPException(404, f"There is no page {number}: the last is page {pages}.")
    start = (number - 1) * PAGE_SIZE
    return ListPage(
        entries=entries[start : start + PAGE_SIZE],
        number=number,
        pages=pages,
        total=total,
        parameter=parameter,
    )


def paged_lists(request: Request, lists: Mapping[str, _Sliceable]) -> dict[str, ListPage]:
    """Return a page of each of several lists that share a web page, by the names of the lists.

    The list named `works` is turned by `?works_page=2`. A plain `?page=2` turns the longest list, or the
    first of several that are as long, unless the request has that list's own parameter too.
    """
    longest_name = max(lists, key=lambda name: len(lists[name]))
    list_pages = {}
    for name, entries in lists.items():
        parameter = f"{name}_page"
        if name == longest_name and parameter not in request.query_params:
            number = page_number(request)
        else:
            number = page_number(request, parameter)
        list_pages[name] = paged(entries, number, parameter)
    return list_pages
