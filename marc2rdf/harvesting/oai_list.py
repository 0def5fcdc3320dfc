"""Following one OAI-PMH list from page to page, and judging whether it came whole.

    ?verb=ListRecords&metadataPrefix=marc21&from=2026-01-31    the first page, which ends with a token
    ?verb=ListRecords&resumptionToken=page-2                   the next page, and so on until no token comes

The only measure of a list is the `completeListSize` that most servers state. It is compared with the number of
different records that came, since a faulty server can make up the number with repeats.
"""

from marc2rdf.errors import ServerError
from marc2rdf.files.scratch import DiskSet
from marc2rdf.harvesting.fetch import MAX_REPEATED_PAGES, HarvestProgress
from marc2rdf.harvesting.folder import HarvestFolder
from marc2rdf.harvesting.oai_server import BadArgumentsError, ListExpiredError, OaiServer
from marc2rdf.harvesting.replies import Reply, read_kept_reply
from marc2rdf.marc.forms.reply_facts import ReplyProtocol
from marc2rdf.marc.forms.result_pages import is_well_short

# A page may be empty and still have a token. FOLIO sends many, when it leaves records out.
MAX_EMPTY_PAGES = 1000


class ListBrokeOffError(ServerError):
    """The server answered `noRecordsMatch` in the middle of a list, as FOLIO does when its back end fails."""


class ListTally:
    """What one attempt at a list has brought so far. Close it when done."""

    def __init__(self) -> None:
        self.records = 0
        """The number of different records."""
        self.stated_size: int | None = None
        self.is_endless = False
        self.has_marc = False
        self._identifiers = DiskSet()
        self._versions = DiskSet()
        self._tokens: set[str] = set()
        self._has_shifted = False
        self._size_is_too_small = False
        self._empty_pages = 0
        self._repeated_pages = 0

    @property
    def has_all_stated(self) -> bool:
        """Whether the server has stated a size that can be believed, and so many records have come."""
        return self.records == self.stated_size and not self._size_is_too_small

    @property
    def has_shortfall(self) -> bool:
        """Whether fewer records have come than the server stated."""
        return self.records < (self.stated_size or 0)

    @property
    def is_short(self) -> bool:
        """Whether the shortfall is more than a rough `completeListSize` explains."""
        # A record that changes can move to the end of the list. Another then moves up, to a page that was read.
        if self._has_shifted:
            return self.has_shortfall
        return is_well_short(self.records, self.stated_size)

    def add(self, reply: Reply) -> None:
        """Count the next page."""
        seemed_whole = self.records == self.stated_size
        new_records = self._count_new_records(reply)
        self.records += new_records
        self.stated_size = reply.facts.list_size or self.stated_size
        self.has_marc = self.has_marc or reply.has_marc
        if seemed_whole and new_records:  # Some servers state only the number of records so far.
            self._size_is_too_small = True

        if new_records:
            self._empty_pages = 0
            self._repeated_pages = 0
        elif reply.facts.record_count:
            self._repeated_pages += 1
        else:
            self._empty_pages += 1
        token = reply.facts.next_token
        is_stuck = self._repeated_pages >= MAX_REPEATED_PAGES or self._empty_pages > MAX_EMPTY_PAGES
        self.is_endless = bool(token) and (is_stuck or token in self._tokens)
        self._tokens.add(token)

    def close(self) -> None:
        """Delete what was kept on disk. The counts stay."""
        self._identifiers.close()
        self._versions.close()

    def _count_new_records(self, reply: Reply) -> int:
        count = 0
        for header in reply.facts.headers:
            is_new_version = self._versions.add(f"{header.identifier} {header.datestamp}")
            if not header.identifier or self._identifiers.add(header.identifier):
                count += 1
            elif is_new_version:
                self._has_shifted = True
        return count


class ListReader:
    """Fetches the pages of a list into the folder's draft, and counts them in a tally.

    It raises `ListExpiredError` or `ListBrokeOffError` if the server will not go on, although records are missing.
    Unless `can_be_resumed` is false, a later run can go on from the last page that was kept.
    """

    def __init__(
        self, server: OaiServer, folder: HarvestFolder, progress: HarvestProgress, can_be_resumed: bool
    ) -> None:
        self._server = server
        self._folder = folder
        self._progress = progress
        self._can_be_resumed = can_be_resumed

    def read(self, first_page: Reply, tally: ListTally) -> None:
        """Keep a page, and all that follow it."""
        reply: Reply | None = first_page
        while reply is not None:
            self._keep(reply, tally)
            token = reply.facts.next_token
            if not token or tally.is_endless:
                return
            reply = self._next_page(token, tally)

    def reopen(self, tally: ListTally) -> Reply | None:
        """Count the pages of the draft that an earlier run left. Return the next page, or None if there is none."""
        for path in self._folder.draft_pages():
            tally.add(read_kept_reply(path, ReplyProtocol.OAI))
        return self._next_page(self._folder.state.token, tally)

    def _keep(self, reply: Reply, tally: ListTally) -> None:
        state = self._folder.state
        # Once the format has proved to be MARC, a page without any is a fault of its records.
        if not (state.since or tally.has_marc or reply.has_marc) and reply.has_other_format:
            self._folder.begin_list()
            raise ServerError(
                f"{self._server.shown_url}: its records in {state.prefix} are not MARC; "
                f"{self._server.describe_formats()}"
            )
        tally.add(reply)
        if tally.is_endless and not tally.has_all_stated:
            self._folder.begin_list()  # The next run must not go on with these tokens.
            raise ServerError(
                f"{self._server.shown_url}: the server's pages go round in a circle and bring no new records, "
                "so the list has no end. Nothing was applied; tell the server's administrator"
            )
        self._folder.add_page(reply.content, reply.facts.next_token if self._can_be_resumed else "")
        self._progress(tally.records, tally.stated_size)

    def _next_page(self, token: str, tally: ListTally) -> Reply | None:
        """Return the page that a token asks for, or None if the token was a spare one after a whole list."""
        try:
            reply = self._server.next_page(token, self._folder.state.prefix)
        except (ListExpiredError, BadArgumentsError):
            if tally.has_all_stated:
                return None
            raise
        if not reply.facts.errors:
            return reply
        if tally.has_all_stated:
            return None
        of_all = f" of {tally.stated_size:,}" if tally.stated_size else ""
        raise ListBrokeOffError(
            f"{self._server.shown_url}: the list broke off after {tally.records:,}{of_all} records, when the "
            f"server answered {self._server.quote_errors(reply)}. Nothing was applied; the next run tries again"
        )
