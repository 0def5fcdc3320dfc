"""What an OAI-PMH or SRU reply says about its list of records, as opposed to the records themselves.

    <OAI-PMH>
      <responseDate>2026-01-31T02:30:00Z</responseDate>
      <ListRecords>
        <record>...</record>
        <resumptionToken completeListSize="250" cursor="0">page-2</resumptionToken>

This is the one place that knows which element holds which fact. `envelopes` feeds it a saved reply piece by
piece, and `harvesting` a reply that has just come from a server. Elements are found by a pattern and not by an
XML parser, so that an ill-formed record does not hide the token that follows it.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple


class ReplyProtocol(Enum):
    """The protocol of a reply. The value is the name of the reply's root element."""

    OAI = "OAI-PMH"
    SRU = "searchRetrieveResponse"


DELETED_STATUS = "deleted"

_OAI_NAMES = "OAI-PMH|responseDate|request|error|ListRecords|header|identifier|datestamp|resumptionToken"
_SRU_NAMES = (
    "searchRetrieveResponse|numberOfRecords|recordData|recordPosition|nextRecordPosition|"
    "startRecord|query|diagnostic|uri|message|details"
)
# This runs over every record of a reply. The possessive `++` and `*+` spare it from backtracking.
_ELEMENT = re.compile(
    rf"""
    < (?: [\w.-]++ : )?                            # any namespace prefix
    ( {_OAI_NAMES} | {_SRU_NAMES} ) (?= [\s/>] )   # the name
    ( (?> [^<>"'] | "[^<"]*" | '[^<']*' )*+ ) >    # the attributes, and the "/" of an empty element
    ( [^<]* )                                      # the text up to the next tag
    """.encode(),
    re.VERBOSE,
)
_HEADER = re.compile(
    rb"""
    < (?: [\w.-]++ : )? header (?= [\s/>] ) (?> [^<>"'] | "[^<"]*" | '[^<']*' )*+ >
    (?> [^<]++ | < (?! /? (?: [\w.-]++ : )? (?: header | metadata | record ) [\s/>] ) )*+    # all that is in it
    """,
    re.VERBOSE,
)
# name="value" or name='value'
_ATTRIBUTE = re.compile(r"""(?<!\w)(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
# A CDATA section that holds plain text, such as an identifier or a token.
_PLAIN_CDATA = re.compile(rb"<!\[CDATA\[([^<]{0,10000}?)\]\]>")
# The elements that stand beside each record's MARC in SRU, and say something about the list.
_PER_RECORD_NAMES = ("recordData", "recordPosition")
_STANDARD_DIAGNOSTIC = re.compile(r"info:srw/diagnostic/1/([0-9]{1,4})")
# No list is longer than this, and `int` refuses a text of thousands of digits.
_MAX_DIGITS = 18


class ReplyElement(NamedTuple):
    """An element of a reply, with its name bare of any prefix, and its text unescaped and stripped."""

    name: str
    attributes: dict[str, str]
    text: str

    @property
    def status(self) -> str:
        """The status of an OAI-PMH header, in lower case. It is empty for a record that exists."""
        return self.attributes.get("status", "").lower()


class OaiHeader(NamedTuple):
    """The header of one record in an OAI-PMH list. Any of its texts may be empty."""

    identifier: str
    datestamp: str
    status: str


class OaiError(NamedTuple):
    """An OAI-PMH error, such as `<error code="badResumptionToken">Expired</error>`."""

    code: str
    text: str

    @property
    def is_failure(self) -> bool:
        """False for `noRecordsMatch`, which is the protocol's way to send an empty list."""
        return self.code != "noRecordsMatch"


@dataclass
class SruDiagnostic:
    """An SRU server's complaint about a request."""

    parts: dict[str, str] = field(default_factory=dict)
    """The texts of `uri`, `message` and `details`, in the server's order. Any may be missing."""

    @property
    def number(self) -> int | None:
        """The number in the standard list, such as 66 for `info:srw/diagnostic/1/66`."""
        match = _STANDARD_DIAGNOSTIC.search(self.parts.get("uri", ""))
        return int(match[1]) if match else None


class ReplyFacts:
    """The facts that one reply states, gathered from its elements in the order of the document.

    Nothing here is judged or worked out. A number that the server leaves out or garbles is None. Where an
    element is repeated, as `recordPosition` is, the first counts.
    """

    def __init__(self, protocol: ReplyProtocol) -> None:
        self.protocol = protocol
        self.record_count = 0
        """The records on this page, including deleted and undelivered ones."""
        self.headers: list[OaiHeader] = []
        """OAI-PMH: the headers of those records. Only `read_reply` gathers them."""
        self.errors: list[OaiError] = []
        self.diagnostics: list[SruDiagnostic] = []
        self._is_oai = protocol is ReplyProtocol.OAI
        self._counted_name = "header" if self._is_oai else "recordData"
        self._first_elements: dict[str, ReplyElement] = {}

    def add(self, element: ReplyElement) -> None:
        """Take in the reply's next element."""
        name = element.name
        self._first_elements.setdefault(name, element)
        if name == self._counted_name:
            self.record_count += 1
        elif self._is_oai:
            if name == "error":
                self.errors.append(OaiError(code=element.attributes.get("code", ""), text=element.text))
        elif name == "diagnostic":
            self.diagnostics.append(SruDiagnostic())
        elif name in ("uri", "message", "details") and element.text:
            self._add_to_diagnostic(element)

    @property
    def response_date(self) -> str:
        """OAI-PMH: the server's time when it answered, as the server wrote it."""
        return self._text("responseDate")

    @property
    def has_list(self) -> bool:
        """OAI-PMH: whether the reply has a `ListRecords` element, if only an empty one."""
        return "ListRecords" in self._first_elements

    @property
    def next_token(self) -> str:
        """OAI-PMH: the resumption token that asks for the next page. It is empty on the last page."""
        return self._text("resumptionToken")

    @property
    def has_empty_token(self) -> bool:
        """OAI-PMH: whether the reply has the empty token that ends a list of several pages."""
        return "resumptionToken" in self._first_elements and not self.next_token

    @property
    def cursor(self) -> int | None:
        """OAI-PMH: how many records came on earlier pages."""
        return _number(self._attributes("resumptionToken").get("cursor", ""))

    @property
    def request_arguments(self) -> dict[str, str]:
        """OAI-PMH: the arguments of the request, as far as the server repeats them."""
        return self._attributes("request")

    @property
    def list_size(self) -> int | None:
        """Both protocols: the number of records on all pages together."""
        if self._is_oai:
            return _number(self._attributes("resumptionToken").get("completeListSize", ""))
        return _number(self._text("numberOfRecords"))

    @property
    def first_position(self) -> int | None:
        """SRU: the position of this page's first record in the result, counted from 1."""
        return _number(self._text("recordPosition"))

    @property
    def next_position(self) -> int | None:
        """SRU: the position at which the next page starts."""
        return _number(self._text("nextRecordPosition"))

    @property
    def announces_next_page(self) -> bool:
        """SRU: whether the reply names a next position, even one that is not a number."""
        return bool(self._text("nextRecordPosition"))

    @property
    def requested_position(self) -> int | None:
        """SRU: the position that was asked for, if the server repeats the request."""
        return _number(self._text("startRecord"))

    @property
    def query(self) -> str:
        """SRU: the query, if the server repeats the request."""
        return self._text("query")

    def _add_to_diagnostic(self, element: ReplyElement) -> None:
        has_open_diagnostic = bool(self.diagnostics) and element.name not in self.diagnostics[-1].parts
        if has_open_diagnostic:
            self.diagnostics[-1].parts[element.name] = element.text
        elif element.name == "uri" and "diagnostic" in element.text:
            # The URI shows that this is a diagnostic, although no `diagnostic` element surrounds it.
            self.diagnostics.append(SruDiagnostic(parts={"uri": element.text}))

    def _text(self, name: str) -> str:
        element = self._first_elements.get(name)
        return element.text if element else ""

    def _attributes(self, name: str) -> dict[str, str]:
        element = self._first_elements.get(name)
        return element.attributes if element else {}


def read_reply(protocol: ReplyProtocol, envelope: bytes, records: bytes) -> ReplyFacts:
    """Return the facts of a whole reply, given as its records and the envelope that is left without them.

    The records are only counted and placed. An error or a diagnostic inside a record concerns that record
    alone, and is reported when the record is converted.
    """
    facts = ReplyFacts(protocol)
    for element in elements_in(envelope):
        facts.add(element)
    if protocol is ReplyProtocol.OAI:
        facts.headers = list(_headers_in(records))
        facts.record_count += len(facts.headers)
        return facts
    for element in elements_in(records):
        if element.name in _PER_RECORD_NAMES:
            facts.add(element)
    return facts


def _headers_in(records: bytes) -> Iterator[OaiHeader]:
    for header_xml in _HEADER.findall(records):
        header, *children = elements_in(header_xml)
        texts = {child.name: child.text for child in children}
        yield OaiHeader(texts.get("identifier", ""), texts.get("datestamp", ""), header.status)


def elements_in(xml: bytes) -> Iterator[ReplyElement]:
    """Yield the elements of either protocol in a stretch of UTF-8 XML, which need not be well-formed."""
    if b"<![CDATA[" in xml:
        xml = _PLAIN_CDATA.sub(lambda section: section[1].replace(b"&", b"&amp;"), xml)
    return map(_element, _ELEMENT.findall(xml))


def _element(groups: tuple[bytes, bytes, bytes]) -> ReplyElement:
    name, rest_of_tag, following_text = groups
    attributes = _attributes_in(rest_of_tag.decode(errors="replace")) if rest_of_tag else {}
    is_empty = rest_of_tag.endswith(b"/")
    text = "" if is_empty else html.unescape(following_text.decode(errors="replace")).strip()
    return ReplyElement(name.decode(), attributes, text)


def _attributes_in(tag: str) -> dict[str, str]:
    return {
        name: html.unescape(double_quoted or single_quoted)
        for name, double_quoted, single_quoted in _ATTRIBUTE.findall(tag)
    }


def _number(text: str) -> int | None:
    if text.isdecimal() and len(text) <= _MAX_DIGITS:
        return int(text)
    return None
