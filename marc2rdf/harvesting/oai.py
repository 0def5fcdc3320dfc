"""One list of records by OAI-PMH: everything, or what has changed since the last list began."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

from marc2rdf.errors import OptionError, ServerError
from marc2rdf.harvesting.folder import Folder
from marc2rdf.harvesting.replies import Reply, text_in
from marc2rdf.marc.forms.envelopes import stated_count
from marc2rdf.remote.http import Client, RefusedError

# The better first. UNIMARC is sometimes offered under the same schemas.
_MARC_SCHEMAS = ("marc21/slim|marc21slim", "marcxchange")
_FORGETTING = {"no": "does not keep", "transient": "may not keep"}
_MAX_RESTARTS, _MAX_EMPTY_PAGES = 3, 1000


class _ExpiredError(ServerError):
    """The server will not go on with a list."""


def checked_time(typed: str) -> str:
    """Accept a day, or a time that is UTC unless it says otherwise."""
    if not (time := _utc(typed)):
        raise OptionError(
            f"{typed!r} is not a date such as 2026-01-31, or a time such as 2026-01-31T22:00:00Z"
        )
    return time


class Repository:
    """An OAI-PMH server, and the folder that follows it."""

    def __init__(
        self, client: Client, url: str, folder: Folder, progress: Callable[[int, int | None], None]
    ) -> None:
        self._client, self._url, self._folder, self._progress = client, url, folder, progress

    def harvest(self, set_spec: str | None, since: str | None, prefix: str | None) -> list[str]:
        """Fetch a list to its end, going on where an earlier run stopped. Give any warnings."""
        state, identity = self._folder.state, self._ask(verb="Identify")
        state.prefix = state.prefix or prefix or self._marc_prefix()
        start = state.since or since or ""
        # Every server takes a day, and only some a time. Both include what they name, so nothing falls between.
        start = start if "T" in identity.text("granularity") else start[:10]
        arguments = {"metadataPrefix": state.prefix, "from": start, "set": set_spec}
        first, is_first_list = {name: value for name, value in arguments.items() if value}, not state.since
        for restarts in range(_MAX_RESTARTS + 1):
            try:
                self._follow(first, has_restarted=restarts > 0)
                break
            except _ExpiredError as error:
                state.token = ""
                if restarts == _MAX_RESTARTS:
                    raise ServerError(
                        f"{error}, although the list was started again {restarts} times"
                    ) from None
        self._folder.finish()
        keeps = _FORGETTING.get(identity.text("deletedRecord"))
        warning = (
            f"The server {keeps} deletions, so deleted records can stay in the graph. "
            "Harvest into a new folder and a new store now and then."
        )
        return [warning] if is_first_list and keeps else []

    def _follow(self, first: dict[str, str], has_restarted: bool) -> None:
        folder, token = self._folder, self._folder.state.token
        seen, records, empty_pages = set[str](), 0, 0
        while True:
            is_stale = not seen
            reply = self._next_page(token, is_stale, has_restarted) if token else self._first_page(first)
            count, following = reply.count("header"), reply.text("resumptionToken")
            records, empty_pages = records + count, 0 if count else empty_pages + 1
            seen.add(token)
            if (following and following in seen) or empty_pages > _MAX_EMPTY_PAGES:
                folder.begin()
                raise ServerError(
                    f"{reply.url}: the resumption tokens go round in a circle, so the list has no end"
                )
            # A night without changes leaves nothing, but a new folder should still be an input.
            if count or token or following or not folder.state.lists:
                folder.add(reply.content, following)
            size = next((each.get("completeListSize", "") for each in reply.all("resumptionToken")), "")
            self._progress(records, stated_count(size))
            if not (token := following):
                return

    def _first_page(self, arguments: dict[str, str]) -> Reply:
        reply = self._ask(verb="ListRecords", **arguments)
        if reply.count("metadata") > 0 and not (reply.has_marc or self._folder.state.lists):
            raise ServerError(
                f"{reply.url}: its records in {arguments['metadataPrefix']} are not MARC; {self._offer()}"
            )
        began = _utc(reply.text("responseDate")) or _of_header(reply.date)
        if not began:
            raise ServerError(
                f"{reply.url}: the reply does not say the server's time, which the next run needs"
            )
        self._folder.begin(began)
        return reply

    def _next_page(self, token: str, is_stale: bool, may_end: bool) -> Reply:
        try:
            reply = self._ask(verb="ListRecords", resumptionToken=token)
        except RefusedError as error:
            if is_stale:  # Servers have many ways to refuse the token of another day.
                raise _ExpiredError(str(error)) from None
            raise
        # The list may have shrunk. If it ends so a second time, that is just this server's way to end one.
        if reply.all("error") and not may_end:
            raise _ExpiredError(f"{reply.url}: the list broke off")
        return reply

    def _ask(self, **arguments: str) -> Reply:
        reply = Reply(self._client, self._url, arguments, "OAI-PMH", "OAI-PMH")
        errors = {
            each.get("code", ""): " ".join((each.text or "").split())[:300] for each in reply.all("error")
        }
        if errors.keys() - {"noRecordsMatch"}:
            said = "; ".join(f"{code} {text}".strip() for code, text in errors.items())
            if "cannotDisseminateFormat" in errors and "metadataPrefix" in arguments:
                said += f"; {self._offer()}"
            has_expired = "badResumptionToken" in errors and "resumptionToken" in arguments
            raise (_ExpiredError if has_expired else RefusedError)(f"{reply.url}: the server answered {said}")
        if not (errors or reply.all(arguments["verb"])):
            raise ServerError(f"{reply.url}: the reply is no answer to {arguments['verb']}")
        return reply

    def _formats(self) -> dict[str, str]:
        """Give each prefix with its schema and its namespace."""
        formats = {}
        for each in self._ask(verb="ListMetadataFormats").all("metadataFormat"):
            said = f"{text_in(each, 'schema')} {text_in(each, 'metadataNamespace')}"
            formats[text_in(each, "metadataPrefix")] = said.lower()
        return formats

    def _offer(self) -> str:
        return f"it offers {', '.join(self._formats()) or 'no format'}"

    def _marc_prefix(self) -> str:
        formats = self._formats()
        for schema in _MARC_SCHEMAS:
            # Longer names are variants with more in them, such as FOLIO's marc21_withholdings.
            named = (name for name, said in formats.items() if re.search(schema, said))
            if fitting := [name for name in named if "unimarc" not in name.lower()]:
                return min(fitting, key=len)
        raise ServerError(
            f"{self._url.partition('?')[0]}: the server has no MARC 21; it offers {', '.join(formats) or 'no format'}. "
            "If one of those is MARCXML, name it with --prefix"
        )


def _utc(text: str) -> str:
    with suppress(ValueError, OverflowError):
        time = datetime.fromisoformat(text)
        time = time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time
        return f"{time.isoformat(timespec='seconds')}Z"
    return ""


def _of_header(date: str) -> str:
    with suppress(ValueError):
        return _utc(parsedate_to_datetime(date).isoformat())
    return ""
