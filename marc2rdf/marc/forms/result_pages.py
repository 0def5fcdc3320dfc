"""Saved pages of an OAI-PMH list or an SRU result, and whether the rest of each is among the inputs."""

from collections.abc import Iterator
from typing import NamedTuple


class ResultPage(NamedTuple):
    """Where a reply stands in its list. Servers say that by tokens, by positions from 1, or not at all."""

    search: str
    """Positions are comparable within this."""
    start: int | None
    size: int
    next_start: int | None
    is_unplaced: bool
    """Whether it may be a later page, although it does not say which."""
    token: str = ""
    next_token: str = ""
    file: str = ""


def unfinished(pages: list[ResultPage]) -> Iterator[ResultPage]:
    """Give the pages that have more to come, which no other page brings."""
    # Some servers use one token for a whole list, so that only its last page ends the wait.
    tokens = {page.token for page in pages if page.token != page.next_token}
    placed = [(page.search, page.start, page.size) for page in pages if page.start and page.size]
    starts = {(search, start) for search, start, _ in placed}

    def is_held(wanted: str, position: int) -> bool:
        return (wanted, position) in starts or any(
            search == wanted and start <= position < start + size for search, start, size in placed
        )

    awaited = None
    for page, after in zip(pages, [*pages[1:], None], strict=False):
        # An SRU page without any position is the last, if the one before it has more to come.
        is_last = page.is_unplaced and not page.next_token and awaited == page.search
        awaited = page.search if (page.next_token or page.next_start) and not is_last else None
        is_continued = (
            (page.next_token and page.next_token in tokens)
            or (page.next_start and is_held(page.search, page.next_start))
            or (after and after.is_unplaced and after.search == page.search)
        )
        if awaited is not None and not is_continued:
            yield page
