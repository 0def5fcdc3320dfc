"""Fetching the whole result of an SRU query as one list.

SRU has no tokens and no dates: a page is asked for by the position of its first record. Positions move when the
catalogue changes, so every run starts at position 1, and each page is checked to be the one that was asked for.
"""

import hashlib
import re
from contextlib import closing

from marc2rdf.errors import ServerError
from marc2rdf.files.scratch import DiskSet
from marc2rdf.harvesting.fetch import MAX_REPEATED_PAGES, MAX_RESTARTS, FetchReport, HarvestProgress
from marc2rdf.harvesting.folder import HarvestFolder
from marc2rdf.harvesting.replies import Reply
from marc2rdf.harvesting.sru_search import SruSearch
from marc2rdf.marc.forms.result_pages import is_well_short
from marc2rdf.marc.forms.xml_framing import MARC_ELEMENT

# The standard diagnostic "First record position out of range".
_POSITION_OUT_OF_RANGE = 61
# Alma, and other servers that search with Elasticsearch, send no record past this position.
_USUAL_WINDOW = 10_000
# A whole `recordData` element, with any namespace prefix.
_RECORD_DATA = re.compile(rb"<(?:[\w.-]+:)?recordData\b.*?</(?:[\w.-]+:)?recordData>", re.DOTALL)
_FETCHED_AGAIN_WARNING = (
    "SRU tells of no changes or deletions. The whole result was fetched again and replaces the earlier "
    "records. A record that has left the result stays, unless you give --prune."
)


class _ResultShrankError(Exception):
    """Records left the result while it was read. Later ones have moved up, and some would be skipped."""


class SruHarvester:
    """Fetches the result of a search into the folder that keeps the search's results."""

    def __init__(
        self, search: SruSearch, folder: HarvestFolder, progress: HarvestProgress, prunes: bool
    ) -> None:
        self._search = search
        self._folder = folder
        self._progress = progress
        self._prunes = prunes

    def harvest(self) -> FetchReport:
        """Fetch as much of the result as the server gives. After a `ServerError` the folder has no new list."""
        report = self._fetch_with_restarts()
        if self._folder.state.lists > 0 and not self._prunes:
            report.warnings.append(_FETCHED_AGAIN_WARNING)
        self._folder.finish_list(moves_date=False)
        return report

    def _fetch_with_restarts(self) -> FetchReport:
        for _ in range(1 + MAX_RESTARTS):
            try:
                with closing(_ResultCursor(self._search)) as cursor:
                    return self._fetch_result(cursor)
            except _ResultShrankError:
                continue
        raise ServerError(
            f"{self._search.shown_url}: the result keeps shrinking while it is read; try again at a quieter time"
        )

    def _fetch_result(self, cursor: "_ResultCursor") -> FetchReport:
        reply = self._search.first_page()
        self._folder.begin_list()
        while True:
            cursor.advance(reply)
            self._folder.add_page(reply.content)
            self._progress(cursor.records, cursor.result_size or None)
            if not cursor.has_more:
                return _report_of_ended_result(cursor)
            reply = self._search.page_at(cursor.position)
            if _is_past_window(reply, cursor):
                return self._report_of_cut_result(reply, cursor)

    def _report_of_cut_result(self, refusal: Reply, cursor: "_ResultCursor") -> FetchReport:
        of_all = f" of {cursor.result_size:,}" if cursor.result_size else ""
        gap = (
            f"The server sends only the first {cursor.records:,}{of_all} records"
            f"{self._search.quote_diagnostics(refusal).rstrip('.')}. Those that came are kept. To get the others, "
            "narrow the query, for instance by year, and harvest each part into a folder of its own."
        )
        return FetchReport(gaps=[gap], was_cut_off=True, has_shortfall=True)


class _ResultCursor:
    """How far one attempt at a result has come. It moves only over a page that continues the earlier ones."""

    def __init__(self, search: SruSearch) -> None:
        self._search = search
        self.position = 1
        """The position of the first record that has not come yet."""
        self.result_size = 0
        """As the server last stated it; 0 if it never has."""
        self.repeats = 0
        """How many records have come a second time. Each may have taken the place of another."""
        self.has_more = True
        self._digests = DiskSet()
        self._previous_digests: list[str] = []
        self._repeated_pages = 0

    @property
    def records(self) -> int:
        """How many records have come, repeats included."""
        return self.position - 1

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
                f"{self._search.shown_url}: no records came from position {self.position:,} "
                f"of {self.result_size:,}{self._search.quote_diagnostics(reply)}"
            )
        repeats_pages = self._count_repeats(reply)
        # Some servers number the records of every page from 1, so only the records can show a repeated page.
        states_other_position = facts.first_position not in (None, 1, self.position)
        if is_later_page and (repeats_pages or states_other_position):
            raise ServerError(
                f"{self._search.shown_url}: the server sent other records than those from "
                f"position {self.position:,}"
            )
        self.position += facts.record_count

    def close(self) -> None:
        """Delete what was kept on disk."""
        self._digests.close()

    def _update_result_size(self, reply: Reply) -> None:
        stated_size = reply.facts.list_size
        # Beside a diagnostic, a smaller size only means that the request failed.
        if stated_size is not None and stated_size < self.result_size and not reply.facts.diagnostics:
            raise _ResultShrankError
        if stated_size:
            self.result_size = stated_size

    def _count_repeats(self, reply: Reply) -> bool:
        """Count the page's records that have come before, and tell whether the server is repeating its pages."""
        # Diagnostics in place of records can be alike by right.
        records = filter(MARC_ELEMENT.search, _RECORD_DATA.findall(reply.content))
        digests = [hashlib.sha256(record).hexdigest() for record in records]
        if not digests:
            return False
        new_records = sum(map(self._digests.add, digests))
        self.repeats += len(digests) - new_records
        self._repeated_pages = 0 if new_records else self._repeated_pages + 1
        is_previous_page = digests == self._previous_digests
        self._previous_digests = digests
        return is_previous_page or self._repeated_pages >= MAX_REPEATED_PAGES


def _is_past_window(reply: Reply, cursor: _ResultCursor) -> bool:
    """Tell whether a later page is empty because the server sends only so many records of any result."""
    facts = reply.facts
    if facts.record_count:
        return False
    has_shrunk = facts.list_size is not None and 0 < facts.list_size < cursor.result_size
    is_refused = any(diagnostic.number == _POSITION_OUT_OF_RANGE for diagnostic in facts.diagnostics)
    is_silent = not facts.diagnostics and facts.list_size == cursor.result_size
    return not has_shrunk and (is_refused or is_silent or cursor.records == _USUAL_WINDOW)


def _report_of_ended_result(cursor: _ResultCursor) -> FetchReport:
    different_records = cursor.records - cursor.repeats
    report = FetchReport(has_shortfall=different_records < max(cursor.records, cursor.result_size))
    if is_well_short(different_records, cursor.result_size):
        report.gaps.append(
            f"Only {different_records:,} different records came, of the {cursor.result_size:,} that the server "
            "stated. If its order changes from page to page, add a sortBy clause to the query."
        )
    return report
