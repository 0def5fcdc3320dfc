"""Whether the saved pages of an OAI-PMH list or an SRU result are all among the inputs.

Someone who saves only the first page of a list would otherwise take 100 records for the whole catalogue. So each
reply is reduced to a `ResultPage`, and at the end of a run `unfinished` finds the pages whose sequel is missing.
Servers link their pages by resumption tokens, by positions, or not at all; then only the order of the inputs is left.
An OAI-PMH list can also end properly and yet lack records that it promised, which `ended_short` finds.
"""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple
from urllib.parse import unquote

from marc2rdf.marc.forms.reply_facts import ReplyFacts, ReplyProtocol

# OAI-PMH lets the size of a list be an estimate, and FOLIO counts records that it then leaves out. So a list may
# lack this share of its stated size, up to this many records, and still be taken as whole.
_TOLERATED_SHARE = 0.05
_MAX_TOLERATED_RECORDS = 1000


class ResultPage(NamedTuple):
    """Where one reply stands in its list. Positions count from 1, and are None where the reply gives none."""

    list_name: str
    """The SRU query, or "OAI-PMH". Positions can be compared only between pages with the same name."""
    start: int | None
    """The position of the page's first record."""
    record_count: int
    next_start: int | None
    """The position at which the next page starts, if there is a next page."""
    is_unplaced: bool
    """Whether this may be a later page of its list, although it does not say which."""
    token: str = ""
    """The resumption token that asked for this page."""
    next_token: str = ""
    is_first: bool = False
    """OAI-PMH: whether the page shows that it begins a list."""
    cursor: int | None = None
    """OAI-PMH: the number of records on earlier pages, as the server states it."""
    list_size: int | None = None
    """OAI-PMH: the number of records on all pages, as the server states it."""
    file: str = ""


class ListProgress(NamedTuple):
    """How far an OAI-PMH list has come at the end of one of its pages."""

    page: ResultPage
    records: int
    list_size: int | None
    """The size that this page or an earlier one stated."""
    is_counted: bool
    """Whether `records` is counted from the list's first page. If not, some earlier pages are missing from it."""

    @property
    def has_all_stated(self) -> bool:
        """Whether as many records have come as the server promised."""
        return self.is_counted and bool(self.list_size) and self.records >= (self.list_size or 0)


def is_well_short(records: int, list_size: int | None) -> bool:
    """Return whether a list of so many records falls short of its stated size by more than an estimate would."""
    if list_size is None:
        return False
    return list_size - records > min(list_size * _TOLERATED_SHARE, _MAX_TOLERATED_RECORDS)


def page_of(reply: ReplyFacts) -> ResultPage | None:
    """Return the place of a reply in its list, or None if the reply is not a page of records."""
    if reply.protocol is ReplyProtocol.OAI:
        return _oai_page(reply)
    return _sru_page(reply)


def _oai_page(reply: ReplyFacts) -> ResultPage | None:
    if not (reply.record_count or reply.errors or reply.has_list):
        return None
    # A server may repeat the token with the percent-encoding that it had in the URL.
    token = unquote(reply.request_arguments.get("resumptionToken", "").strip())
    cursor = reply.cursor

    start = None
    if cursor and not token:
        start = cursor + 1
    next_start = None
    if reply.next_token and cursor is not None:
        next_start = cursor + reply.record_count + 1

    # Only the first request names a format, but some servers repeat the format on every page.
    seems_first = "metadataPrefix" in reply.request_arguments and not reply.has_empty_token
    is_placed = bool(token) or cursor is not None or bool(reply.errors) or seems_first
    # The German National Library's cursor includes the page's own records.
    has_first_cursor = cursor == 0 or (seems_first and cursor in (None, reply.record_count))
    return ResultPage(
        list_name=ReplyProtocol.OAI.value,
        start=start,
        record_count=reply.record_count,
        next_start=next_start,
        is_unplaced=not is_placed,
        token=token,
        next_token=unquote(reply.next_token),
        is_first=has_first_cursor and not token,
        cursor=cursor,
        list_size=reply.list_size,
    )


def _sru_page(reply: ReplyFacts) -> ResultPage | None:
    if reply.list_size is None and not reply.record_count:
        return None
    start = reply.first_position or reply.requested_position or None
    if start is None and reply.next_position:
        start = reply.next_position - reply.record_count
    next_start = reply.next_position or (start or 1) + reply.record_count
    has_more = reply.announces_next_page if reply.list_size is None else next_start <= reply.list_size
    return ResultPage(
        list_name=reply.query,
        start=start,
        record_count=reply.record_count,
        next_start=next_start if has_more else None,
        is_unplaced=start is None and has_more,
    )


def unfinished(pages: list[ResultPage]) -> Iterator[ResultPage]:
    """Yield the pages that announce more records, which no other page brings.

    `pages` must be in the order of the inputs. Pages that have tokens or positions find each other in any order.
    A page that has neither is taken to continue the page before it. A token after the last of the stated
    records is a spare one, and announces nothing.
    """
    available = _AvailablePages(pages)
    whole_lists_ends = {progress.page for progress in _follow_lists(pages) if progress.has_all_stated}
    open_list = None  # The name of the previous page's list, if that page announced more.
    for page, next_input in zip_longest(pages, pages[1:]):
        # An SRU page without any position cannot show that it is the last. Assume so if it continues a list.
        is_taken_as_last = page.is_unplaced and not page.next_token and open_list == page.list_name
        if is_taken_as_last or page in whole_lists_ends or not (page.next_token or page.next_start):
            open_list = None
            continue
        open_list = page.list_name
        if not (available.has_sequel_of(page) or _may_continue(next_input, page)):
            yield page


def ended_short(pages: list[ResultPage]) -> Iterator[ListProgress]:
    """Yield the last page of each OAI-PMH list that ends well short of its stated size, with the list's count."""
    records_in_all_pages = sum(page.record_count for page in pages)
    for progress in _follow_lists(pages):
        page = progress.page
        if page.next_token:
            continue
        # Some servers count pages in their cursor, and the inputs may be out of order. The best case counts.
        records = progress.records if progress.is_counted else records_in_all_pages
        if page.cursor is not None:
            records = max(records, page.cursor + page.record_count)
        if is_well_short(records, progress.list_size):
            yield progress._replace(records=records)


def _follow_lists(pages: list[ResultPage]) -> Iterator[ListProgress]:
    """Yield the progress at each OAI-PMH page. A page continues the one that has its token, or else the last."""
    by_next_token: dict[str, ListProgress] = {}
    latest = None
    for page in pages:
        if page.list_name != ReplyProtocol.OAI.value:
            continue
        earlier = None
        if page.token:
            earlier = by_next_token.get(page.token)
        elif latest and latest.page.next_token and not page.is_first:
            earlier = latest

        if earlier is None:
            is_counted = page.is_first or not (page.token or page.cursor)
            latest = ListProgress(page, page.record_count, page.list_size, is_counted)
        else:
            records = earlier.records + page.record_count
            latest = ListProgress(page, records, page.list_size or earlier.list_size, earlier.is_counted)
        by_next_token[page.next_token] = latest
        yield latest


def _may_continue(next_input: ResultPage | None, page: ResultPage) -> bool:
    return next_input is not None and next_input.is_unplaced and next_input.list_name == page.list_name


class _AvailablePages:
    """The tokens and positions that the pages of a run cover."""

    def __init__(self, pages: list[ResultPage]) -> None:
        # Some servers use one token for a whole list, so only the list's last page counts as its answer.
        self._answered_tokens = {page.token for page in pages if page.token != page.next_token}
        self._starts: set[tuple[str, int]] = set()
        self._spans: dict[str, list[range]] = {}
        for page in pages:
            if page.start and page.record_count:
                self._starts.add((page.list_name, page.start))
                span = range(page.start, page.start + page.record_count)
                self._spans.setdefault(page.list_name, []).append(span)

    def has_sequel_of(self, page: ResultPage) -> bool:
        """Tell whether some page answers this page's token, or holds the record that follows its last."""
        if page.next_token and page.next_token in self._answered_tokens:
            return True
        if not page.next_start:
            return False
        if (page.list_name, page.next_start) in self._starts:  # The usual case, which needs no search.
            return True
        return any(page.next_start in span for span in self._spans.get(page.list_name, []))
