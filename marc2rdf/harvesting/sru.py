"""Fetching the whole result of an SRU query as one list.

SRU has no tokens and no dates: a page is asked for by the position of its first record. Positions move when the
catalogue changes, so every run starts at position 1, and each page is checked to be the one that was asked for.
"""

import hashlib
import re

from marc2rdf.errors import ServerError
from marc2rdf.harvesting.folder import HarvestFolder, HarvestProgress
from marc2rdf.harvesting.replies import Reply
from marc2rdf.harvesting.sru_search import SruSearch

MAX_RESTARTS = 3

# A whole `recordData` element, with any namespace prefix.
_RECORD_DATA = re.compile(rb"<(?:[\w.-]+:)?recordData\b.*?</(?:[\w.-]+:)?recordData>", re.DOTALL)
_FETCHED_AGAIN_WARNING = (
    "SRU tells of no changes or deletions. The whole result was fetched again and replaces the earlier "
    "records, but one that has left the result stays."
)


class _ResultShrankError(Exception):
    """Records left the result while it was read. Later ones have moved up, and some would be skipped."""


class SruHarvester:
    """Fetches the result of a search into the folder that keeps the search's results."""

    def __init__(self, search: SruSearch, folder: HarvestFolder, progress: HarvestProgress) -> None:
        self._search = search
        self._folder = folder
        self._progress = progress

    def harvest(self) -> list[str]:
        """Fetch the whole result, and return any warnings. After a `ServerError` the folder has no new list."""
        is_first_list = self._folder.state.lists == 0
        self._fetch_with_restarts()
        self._folder.finish_list()
        return [] if is_first_list else [_FETCHED_AGAIN_WARNING]

    def _fetch_with_restarts(self) -> None:
        for _ in range(1 + MAX_RESTARTS):
            try:
                self._fetch_result()
            except _ResultShrankError:
                continue
            return
        raise ServerError(f"{self._search.shown_url}: the result keeps shrinking while it is read")

    def _fetch_result(self) -> None:
        reply = self._search.first_page()
        self._folder.begin_list()
        cursor = _ResultCursor(self._search)
        while True:
            cursor.advance(reply)
            self._folder.add_page(reply.content)
            self._progress(cursor.position - 1, cursor.result_size or None)
            if not cursor.has_more:
                return
            reply = self._search.page_at(cursor.position)


class _ResultCursor:
    """How far one attempt at a result has come. It moves only over a page that continues the earlier ones."""

    def __init__(self, search: SruSearch) -> None:
        self._search = search
        self._shown_url = search.shown_url
        self.position = 1
        """The position of the first record that has not come yet."""
        self.result_size = 0
        """As the server last stated it; 0 if it never has."""
        self.has_more = True
        self._previous_digest = b""

    def advance(self, reply: Reply) -> None:
        """Move past the page that was sent for `position`, or raise if it is not that page."""
        facts = reply.facts
        self._update_result_size(reply)
        if facts.list_size is None:
            self.has_more = facts.announces_next_page
        else:
            self.has_more = self.position + facts.record_count <= self.result_size

        is_later_page = self.position > 1
        if facts.record_count == 0 and (self.has_more or is_later_page):
            raise ServerError(
                f"{self._shown_url}: no records came from position {self.position:,} "
                f"of {self.result_size:,}{self._search.quote_diagnostics(reply)}"
            )
        digest = hashlib.sha256(b"".join(_RECORD_DATA.findall(reply.content))).digest()
        if is_later_page and self._is_another_page(reply, digest):
            raise ServerError(
                f"{self._shown_url}: the server sent other records than those from position {self.position:,}"
            )
        self.position += facts.record_count
        self._previous_digest = digest

    def _update_result_size(self, reply: Reply) -> None:
        stated_size = reply.facts.list_size
        # Beside a diagnostic, a smaller size only means that the request failed.
        if stated_size is not None and stated_size < self.result_size and not reply.facts.diagnostics:
            raise _ResultShrankError
        if stated_size:
            self.result_size = stated_size

    def _is_another_page(self, reply: Reply, digest: bytes) -> bool:
        # Some servers number the records of every page from 1, so only the records can show a repeated page.
        states_other_position = reply.facts.first_position not in (None, 1, self.position)
        # Two pages without MARC can be alike by right, if each holds the same diagnostics in place of records.
        repeats_previous_page = digest == self._previous_digest and reply.has_marc
        return states_other_position or repeats_previous_page
