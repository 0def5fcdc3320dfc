"""A stand-in for the ways in which library systems bend OAI-PMH, in front of a sound `Feed`."""

import itertools
import re
from urllib.parse import urlencode

from tests.harvesting.feed import XML

# With these a run must get all the records.
UNTIDY_QUIRKS = ("notices", "spare token", "prefix beside token", "narrow periods")
# With these a run cannot, and the next one must make it good.
FAILING_QUIRKS = ("down", "down later", "short", "endless")

NOTICE = b"<br />\n<b>Notice</b>: Undefined index in <b>list.php</b><br />\n"
BACK_END_FAILURE = "Connection refused: storage"
_MAX_RECORDS_IN_A_PERIOD = 4
_TOKEN_TEXT = re.compile(rb"(<resumptionToken[^>]*[^/]>)[^<]+")
_EMPTY_TOKEN = re.compile(rb"(<resumptionToken[^>]*?)(?:/>|></resumptionToken>)")
_LIST_SIZE = re.compile(rb'completeListSize="(\d+)"')


def oai_error(code, text=""):
    return f'<OAI-PMH><error code="{code}">{text}</error></OAI-PMH>'.encode()


class QuirkyCatalogue:
    """A server for `servers.serving` that has whichever `quirks` are set at the moment."""

    def __init__(self, feed, *quirks):
        self.quirks = set(quirks)
        self._feed = feed
        self._first_arguments = {}
        self._endless_tokens = itertools.count()

    def __call__(self, request):
        status = 200
        if request.arguments["verb"] == "ListRecords":
            body = self._page(request)
            if "narrow periods" in self.quirks and _list_size(body) > _MAX_RECORDS_IN_A_PERIOD:
                status = 413
                body = b"Too many records"
        else:
            body = self._feed.reply_to(request)
        if "notices" in self.quirks:
            body = NOTICE + b'<?xml version="1.0" encoding="UTF-8"?>' + body + NOTICE
        return status, XML, body

    def _page(self, request):
        arguments = request.arguments
        token = arguments.get("resumptionToken")
        if not token:
            self._first_arguments = arguments
        elif "prefix beside token" in self.quirks and not arguments.pop("metadataPrefix", None):
            return oai_error("badArgument", "metadataPrefix is missing")
        if "down" in self.quirks or (token and "down later" in self.quirks):
            return oai_error("noRecordsMatch", BACK_END_FAILURE)
        if token == "spare":
            return oai_error("badResumptionToken")
        if "endless" in self.quirks:
            arguments = self._first_arguments

        body = self._feed.reply_to(request._replace(path=f"/?{urlencode(arguments)}"))
        if "short" in self.quirks:
            return _TOKEN_TEXT.sub(rb"\1", body)
        if "endless" in self.quirks:
            return _TOKEN_TEXT.sub(rb"\1again-%d" % next(self._endless_tokens), body)
        if "spare token" in self.quirks:
            return _EMPTY_TOKEN.sub(rb"\1>spare</resumptionToken>", body)
        return body


def _list_size(body):
    stated = _LIST_SIZE.search(body)
    return int(stated[1]) if stated else 0
