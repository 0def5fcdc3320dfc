"""Fetching one list of records by OAI-PMH: everything at first, and later what has changed.

    ?verb=ListRecords&metadataPrefix=marc21&from=2026-01-31    the first page, which ends with a token
    ?verb=ListRecords&resumptionToken=page-2                   the next page, and so on until no token comes

The next list starts from the time at which this one began, by the server's clock. So a record that changes while
the list is being read comes again next time.
"""

import re

from marc2rdf.errors import ServerError
from marc2rdf.harvesting import times
from marc2rdf.harvesting.folder import HarvestFolder, HarvestProgress
from marc2rdf.harvesting.oai_server import ListExpiredError, OaiIdentity, OaiServer
from marc2rdf.harvesting.replies import Reply
from marc2rdf.remote.failures import RefusedError

MAX_RESTARTS = 3
# A page may be empty and still have a token, but a list with so many such pages in a row has no end.
MAX_EMPTY_PAGES = 1000

# The words for the values of `deletedRecord` that call for a warning.
_DELETION_POLICIES = {"no": "does not keep", "transient": "may not keep"}
_METADATA_TAG = re.compile(rb"<(?:[\w.-]+:)?metadata[\s>/]")


class OaiHarvester:
    """Fetches the next list of an OAI-PMH server into the folder that follows the server."""

    def __init__(self, server: OaiServer, folder: HarvestFolder, progress: HarvestProgress) -> None:
        self._server = server
        self._folder = folder
        self._progress = progress

    def harvest(self, set_spec: str | None, since: str | None, prefix: str | None) -> list[str]:
        """Fetch a list to its end, going on where an earlier run stopped, and return any warnings.

        `since` and `prefix` count only until the folder has a date and a prefix of its own. After a `ServerError`
        the date has not moved, so nothing is missed.
        """
        state = self._folder.state
        is_first_list = not state.since
        identity = self._server.identify()
        if not state.prefix:
            state.prefix = prefix or self._server.find_marc_prefix()

        arguments = {"metadataPrefix": state.prefix}
        start = state.since or since
        if start:
            # A day and a time both include what they name, so nothing falls between two lists.
            arguments["from"] = start if identity.takes_times else times.day_of(start)
        if set_spec:
            arguments["set"] = set_spec

        self._fetch_with_restarts(arguments)
        self._folder.finish_list()
        return _warnings_about_deletions(identity) if is_first_list else []

    def _fetch_with_restarts(self, arguments: dict[str, str]) -> None:
        restarts = 0
        while True:
            try:
                self._fetch_list(arguments, has_restarted=restarts > 0)
                return
            except ListExpiredError as error:
                self._folder.state.token = ""
                if restarts == MAX_RESTARTS:
                    raise ServerError(
                        f"{error}, although the list was started again {restarts} times"
                    ) from None
                restarts += 1

    def _fetch_list(self, arguments: dict[str, str], has_restarted: bool) -> None:
        """Fetch pages into the draft until the list ends, starting at the folder's token if it has one."""
        token = self._folder.state.token
        reply = self._resume(token, has_restarted) if token else self._begin(arguments)
        tally = _PageTally()
        while True:
            tally.add(token, reply)
            if tally.is_endless:
                self._folder.begin_list()  # The next run must not go on with these tokens.
                raise ServerError(
                    f"{self._server.shown_url}: the resumption tokens go round in a circle, "
                    "so the list has no end"
                )
            if self._is_worth_keeping(token, reply):
                self._folder.add_page(reply.content, reply.facts.next_token)
            self._progress(tally.records, reply.facts.list_size)

            token = reply.facts.next_token
            if not token:
                return
            reply = self._next_page(token, has_restarted)

    def _begin(self, arguments: dict[str, str]) -> Reply:
        """Fetch the first page of a list, and start a draft at the server's time."""
        reply = self._server.first_page(arguments)
        # Once the format has proved to be MARC, a page without any is a fault of its records.
        is_new_folder = self._folder.state.lists == 0
        if is_new_folder and _METADATA_TAG.search(reply.content) and not reply.has_marc:
            raise ServerError(
                f"{self._server.shown_url}: its records in {arguments['metadataPrefix']} are not MARC; "
                f"{self._server.describe_formats()}"
            )
        server_time = times.from_iso(reply.facts.response_date) or times.from_http_date(reply.http_date)
        if server_time is None:
            raise ServerError(
                f"{self._server.shown_url}: the reply does not say the server's time, which the next run needs"
            )
        self._folder.begin_list(server_time)
        return reply

    def _resume(self, token: str, has_restarted: bool) -> Reply:
        """Fetch the page that an earlier run's token asks for."""
        try:
            return self._next_page(token, has_restarted)
        except RefusedError as error:  # Servers have many ways to refuse the token of another day.
            raise ListExpiredError(str(error)) from None

    def _next_page(self, token: str, has_restarted: bool) -> Reply:
        reply = self._server.next_page(token)
        # `noRecordsMatch` in the middle of a list may mean that the list has shrunk. If the list ends so a
        # second time, that is just this server's way to end one.
        if reply.facts.errors and not has_restarted:
            raise ListExpiredError(f"{self._server.shown_url}: the list broke off")
        return reply

    def _is_worth_keeping(self, token: str, reply: Reply) -> bool:
        """A night without changes leaves no page. But a new folder gets one, so that it is a valid input."""
        has_records = reply.has_records or reply.facts.record_count > 0
        is_one_of_several = bool(token or reply.facts.next_token)
        is_new_folder = self._folder.state.lists == 0
        return has_records or is_one_of_several or is_new_folder


class _PageTally:
    """What one attempt at a list has brought so far, and whether the list can still come to an end."""

    def __init__(self) -> None:
        self.records = 0
        self.is_endless = False
        self._used_tokens: set[str] = set()
        self._empty_pages_in_a_row = 0

    def add(self, token: str, reply: Reply) -> None:
        """Count the page that `token` asked for. The first page has an empty token."""
        self.records += reply.facts.record_count
        if reply.facts.record_count:
            self._empty_pages_in_a_row = 0
        else:
            self._empty_pages_in_a_row += 1
        if token:
            self._used_tokens.add(token)
        repeats_token = reply.facts.next_token in self._used_tokens
        self.is_endless = repeats_token or self._empty_pages_in_a_row > MAX_EMPTY_PAGES


def _warnings_about_deletions(identity: OaiIdentity) -> list[str]:
    policy = _DELETION_POLICIES.get(identity.deleted_record)
    if policy is None:
        return []
    return [
        f"The server {policy} deletions, so deleted records can stay in the graph. "
        "Harvest into a new folder and a new store now and then."
    ]
