"""Fetching records by OAI-PMH: everything at first, and later what has changed since the folder's date.

A change that the date has passed is never asked for again. So the date moves only when a list has brought records
and has come whole. It moves to the server's time from before the first request for records, so a record that
changes while the list is being read comes again next time.
"""

import re
from contextlib import closing
from http import HTTPStatus

from marc2rdf.errors import ServerError
from marc2rdf.harvesting.fetch import MAX_RESTARTS, FetchReport, HarvestProgress
from marc2rdf.harvesting.folder import HarvestFolder
from marc2rdf.harvesting.oai_list import ListBrokeOffError, ListReader, ListTally
from marc2rdf.harvesting.oai_server import ListExpiredError, OaiIdentity, OaiServer
from marc2rdf.harvesting.periods import Periods
from marc2rdf.harvesting.replies import Reply
from marc2rdf.remote.failures import RefusedError

# The words for the values of `deletedRecord` that call for a warning.
_DELETION_POLICIES = {"no": "does not keep", "transient": "may not keep"}
# How servers word `noRecordsMatch` when nothing is wrong. This decides only how loudly the text is shown.
_ORDINARY_EMPTY_ANSWER = re.compile(
    r"\b(no|any) (\w+ )?(records?|items?|results?|identifiers?|match\w*|data)\b|norecordsmatch"
    r"|\bempty\b|\bnothing\b|\bkeine?\b|\baucun",
    re.IGNORECASE,
)


class OaiHarvester:
    """One run's requests to an OAI-PMH server, for the folder that follows the server.

    With `takes_all`, the run asks for all that the folder's first run asked for, and not only for changes.
    """

    def __init__(
        self, server: OaiServer, folder: HarvestFolder, progress: HarvestProgress, takes_all: bool
    ) -> None:
        self._server = server
        self._folder = folder
        self._progress = progress
        self._takes_all = takes_all
        # Pruning trusts only a list that one run has read from end to end.
        self._reader = ListReader(server, folder, self._show_progress, can_be_resumed=not takes_all)
        self._report = FetchReport()
        self._records_in_earlier_lists = 0

    def harvest(self) -> FetchReport:
        """Fetch what the folder lacks, going on where an earlier run stopped. A `ServerError` loses no change."""
        state = self._folder.state
        identity = self._server.identify()
        if not state.prefix:
            state.prefix = state.settings.get("--prefix") or self._server.find_marc_prefix()
        if state.lists == 0 and not self._takes_all:
            self._report.warnings += _warnings_about_deletions(identity)
        # If the server's clock was put back, no change would match until the clock had caught up.
        state.since = min(state.since, identity.time)

        if state.token and not self._takes_all:
            self._finish_draft()
            if state.since == identity.time and not state.token:
                return self._report
        first_start = state.settings.get("--from") or ""
        start = first_start if self._takes_all else state.since or first_start
        self._fetch_periods(Periods(start, identity))
        return self._report

    def _finish_draft(self) -> None:
        """Fetch the rest of the list that an earlier run began, if the server still knows its token."""
        with closing(ListTally()) as tally:
            try:
                next_page = self._reader.reopen(tally)
            except (ListExpiredError, ListBrokeOffError, RefusedError):
                return  # Servers have many ways to refuse the token of another day.
            try:
                if next_page is not None:
                    self._reader.read(next_page, tally)
            except ListExpiredError:
                return
        # A list that is short needs no report, because this run goes on to ask for its period again.
        self._folder.finish_list(moves_date=not tally.is_short)
        self._records_in_earlier_lists += tally.records

    def _fetch_periods(self, periods: Periods) -> None:
        while periods:
            try:
                first_page = self._first_page(periods)
            except RefusedError as error:
                if error.status != HTTPStatus.REQUEST_ENTITY_TOO_LARGE:
                    raise
                if not periods.halve():
                    raise ServerError(
                        f"{str(error).rstrip('.')}. The records of {periods.crowded_time} are too many for "
                        "one list, and the server knows no shorter period; harvest smaller sets with --set"
                    ) from None
                continue

            if not _is_empty_answer(first_page):
                self._fetch_list(first_page, periods)
                periods.advance()
                continue
            periods.widen()
            if not periods:
                self._note_empty_answer(first_page)

    def _first_page(self, periods: Periods) -> Reply:
        state = self._folder.state
        arguments = {"metadataPrefix": state.prefix, **periods.arguments}
        set_spec = state.settings.get("--set")
        if set_spec:
            arguments["set"] = set_spec
        return self._server.first_page(arguments)

    def _fetch_list(self, first_page: Reply, periods: Periods) -> None:
        """Fetch the current part of the period as one list, and judge it."""
        # After a gap in an earlier part, the date must stay before that part.
        next_start = self._folder.state.since if self._report.gaps else periods.next_start
        tally = self._read_with_restarts(first_page, periods, next_start)
        self._records_in_earlier_lists += tally.records
        if tally.has_shortfall:
            self._report.has_shortfall = True
        if tally.is_short:
            self._report.gaps.append(
                f"The list ended after {tally.records:,} of the {tally.stated_size:,} records that the server "
                "stated. Those that came are kept, and the next run asks for the same period again."
            )
        self._folder.finish_list(moves_date=tally.records > 0 and not tally.is_short)

    def _read_with_restarts(self, first_page: Reply, periods: Periods, next_start: str) -> ListTally:
        restarts = 0
        while True:
            self._folder.begin_list(next_start)
            try:
                with closing(ListTally()) as tally:
                    self._reader.read(first_page, tally)
                    return tally
            except ListExpiredError as error:
                if restarts == MAX_RESTARTS:
                    raise ServerError(
                        f"{error}, although the list was started again {restarts} times"
                    ) from None
            restarts += 1
            first_page = self._first_page(periods)
            if first_page.facts.errors:
                raise ListBrokeOffError(
                    f"{self._server.shown_url}: the list had to be started again, and then the server answered "
                    f"{self._server.quote_errors(first_page)}. Nothing was applied; the next run tries again"
                )

    def _note_empty_answer(self, reply: Reply) -> None:
        """Tell the user what the server said, since FOLIO gives this answer also when its back end has failed."""
        if self._folder.state.lists == 0:  # A new folder keeps the answer, so that it is a valid input.
            self._folder.begin_list()
            self._folder.add_page(reply.content)
            self._folder.finish_list(moves_date=False)
        text = " ".join(error.text for error in reply.facts.errors).strip()
        if not text:
            return
        answer = f"The server answered {self._server.quote_errors(reply)}."
        if not _ORDINARY_EMPTY_ANSWER.search(text):
            self._report.has_shortfall = True
            self._report.warnings.append(
                f"{answer} That may be a failure of the server. The next run asks for the same period again."
            )
        elif not self._records_in_earlier_lists:
            self._report.notes.append(answer)

    def _show_progress(self, records: int, stated_size: int | None) -> None:
        earlier = self._records_in_earlier_lists
        self._progress(earlier + records, earlier + stated_size if stated_size else None)


def _is_empty_answer(first_page: Reply) -> bool:
    facts = first_page.facts
    return not (first_page.has_records or facts.record_count or facts.next_token or facts.list_size)


def _warnings_about_deletions(identity: OaiIdentity) -> list[str]:
    policy = _DELETION_POLICIES.get(identity.deleted_record)
    if policy is None:
        return []
    return [
        f"The server {policy} deletions, so deleted records can stay in the graph. "
        "Harvest with --prune now and then to remove them."
    ]
