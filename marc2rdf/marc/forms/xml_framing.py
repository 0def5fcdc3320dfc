"""Finding MARC records in XML without parsing it, so that an ill-formed record costs no other.

The document is cut into *segments*, before each `<record>` and after each `</record>`. OAI-PMH and SRU call
their own wrappers `record` too, so a reply falls apart like this:

    <OAI-PMH><ListRecords>
    <record><header><identifier>oai:x:1</identifier></header><metadata>
    <record><leader>...</leader><datafield ...>...</datafield></record>
    </metadata></record>
    </ListRecords></OAI-PMH>

A segment with a leader or a field in it is a frame, even if its end is missing. The segments also pass
through an `Envelope`, which picks out what a reply says about its records.
"""

import re
from collections.abc import Iterable, Iterator

from marc2rdf.errors import EmptyInputError, NotMarcError
from marc2rdf.files.limits import NESTING_DEPTH, check_record_size, too_deep
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import Framed
from marc2rdf.marc.forms.envelopes import Envelope
from marc2rdf.marc.record import Record

# How much of a document's start is kept, to find its root element and to say what else it may be.
_HEAD_BYTES = 10_000

# An optional namespace prefix, such as `marc:`.
_PREFIX = rb"(?:[\w.-]+:)?"

# The start of a leader or a field, which shows that XML holds MARC. SRU may escape it, as in `&lt;leader`.
MARC_ELEMENT = re.compile(rb"(?:<|&lt;)%s(?:leader[\s>&]|(?:control|data)field\s)" % _PREFIX)
_START_WITH_LEADER = re.compile(rb"<%srecord[^<>]*+>\s*+<%sleader>" % (_PREFIX, _PREFIX))

# A record's tag is found from its name backwards. Searching for the word is several times faster than
# looking at every tag.
_RECORD_NAME = re.compile(rb"record(?:\s[^<>]*)?>")
_BEFORE_NAME = re.compile(rb"<(?P<closing>/?)(?:[\w.-]{1,40}:)?\Z")

# A comment or CDATA that is not closed reaches to the end of what has been read so far.
_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_COMMENT_OR_CDATA = re.compile(rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)", re.DOTALL)
# Looking for the rare ! first takes half the time of `b"<!" in data`.
_has_comment_or_cdata = re.compile(rb"!(?<=<!)").search
_TAG = re.compile(rb"<(?P<closing>/?)(?P<name>[A-Za-z_][\w.:-]*)[^<>]*?(?P<empty>/?)>")

# A record that stops in its first tag, as in `<record><lea`.
_CUT_IN_FIRST_TAG = re.compile(rb"<%srecord[^<>]*>\s*<[^<>]*\Z" % _PREFIX)
_SRU_DIAGNOSTIC = re.compile(rb">\s*(?P<uri>info:srw/diagnostic/[0-9/]+)")
# A reply's container with something else in it than a record or a diagnostic, as in `<metadata><oai_dc:dc`.
OTHER_FORMAT = re.compile(
    rb"<%s(?:metadata|recordData)>\s*<(?![/!]|%s(?:record|diagnostic)\b)" % (_PREFIX, _PREFIX)
)
# The whole of a document whose root is <collection/> or <collection></collection>.
_EMPTY_COLLECTION = re.compile(
    rb"\A\s*(?:<\?[^>]*>\s*)*<%scollection\b[^<>]*(?:/>|>\s*</%scollection\s*>)\s*\Z" % (_PREFIX, _PREFIX)
)
_METADATA_END = re.compile(rb"</%smetadata\s*>" % _PREFIX)


def frames(blocks: Iterable[bytes]) -> Iterator[Framed]:
    """Yield the frames of a document's MARC records, and whatever an OAI-PMH or SRU reply says beside them.

    At the end, raise `NotMarcError` if the document was some other kind of XML.
    """
    framer = _XmlFramer()
    for segment, is_whole_record in _segments(blocks):
        if not framer.is_routine(segment, is_whole_record):
            yield from framer.read(segment, is_whole_record)
        elif is_whole_record:
            yield segment
    yield from framer.finish()


class _XmlFramer:
    """Sorts the segments of one document into frames and wrapping.

    Call `is_routine` for each segment, `read` for each that is not routine, and then `finish`.
    """

    def __init__(self) -> None:
        self._envelope = Envelope()
        self._head = b""
        self._last_segment = b""
        self._has_marc = False
        self._has_deletions = False
        self._has_other_format = False
        self._records_without_marc: list[str] = []
        """The OAI identifier, or an empty string, of each that is not yet reported.

        They count as lost only once the document has proved to be MARC.
        """

    def is_routine(self, segment: bytes, is_whole_record: bool) -> bool:
        """Take note of a segment, and return whether `read` would do no more than pass on a record.

        That is so for nearly all of a large file: blanks, and records that start with their leader and have no
        reply around them. Those skip `read`, for speed.
        """
        self._last_segment = segment
        if len(self._head) < _HEAD_BYTES or self._envelope.is_active or self._records_without_marc:
            return False
        if is_whole_record:
            return self._has_marc and _START_WITH_LEADER.match(segment) is not None
        return segment.isspace()

    def read(self, segment: bytes, is_whole_record: bool) -> Iterator[Framed]:
        """Yield what the next segment holds. `is_whole_record` says that it runs from <record> to </record>."""
        if len(self._head) < _HEAD_BYTES:
            self._head += segment[:_HEAD_BYTES]

        content = segment
        if not is_whole_record:
            content = _COMMENT.sub(b"", segment)
            _check_depth(content)
        marc_start = MARC_ELEMENT.search(content)

        # Outside a reply, nothing after the start of the MARC concerns the envelope. Skipping it saves time.
        wrapping = content
        if marc_start and not self._envelope.is_reply:
            wrapping = content[: marc_start.start()]
        is_deletion = False
        for announced in self._envelope.read(wrapping):
            # The only records that an envelope makes are deletions.
            if isinstance(announced, Record):
                is_deletion = True
                self._has_deletions = True
            yield announced

        if marc_start:
            self._has_marc = True
            yield from self._lost_records()
            yield from self._envelope.framed(segment)
        else:
            yield from self._read_wrapping(content, is_whole_record, is_deletion)

    def finish(self) -> Iterator[Framed]:
        """Yield what can be said only at the end of the document, or raise `NotMarcError`."""
        root = _TAG.search(_COMMENT.sub(b"", self._head))
        root_name = root["name"] if root else b""
        # The envelope must finish first, because only then does it know whether it has an answer.
        about_reply = list(self._envelope.finish())
        if not self._is_marc() and _EMPTY_COLLECTION.search(_COMMENT.sub(b"", self._head)):
            raise EmptyInputError("it is a collection without records")
        if not self._is_marc():
            raise NotMarcError(f"it seems to be {self._description(root_name)}")
        if self._stops_between_records(root_name):
            yield Fault(Cause.FILE_CUT)
        yield from self._lost_records()
        yield from about_reply

    def _read_wrapping(self, content: bytes, is_whole_record: bool, is_deletion: bool) -> Iterator[Fault]:
        """Take note of a segment without MARC, which may stand where a record should have been."""
        if OTHER_FORMAT.search(content):
            self._has_other_format = True
        oai_identifier = self._envelope.oai_identifier
        if is_whole_record or _METADATA_END.search(content):
            self._envelope.leave_record()

        diagnostic = _SRU_DIAGNOSTIC.search(content) if is_whole_record else None
        if diagnostic:
            self._envelope.forget_diagnostic()
            yield Fault(Cause.SRU_DIAGNOSTIC, (diagnostic["uri"].decode(),))
        elif not is_deletion and (is_whole_record or _CUT_IN_FIRST_TAG.match(content)):
            self._records_without_marc.append(oai_identifier)

    def _lost_records(self) -> list[Record]:
        """Return an unreadable record for each <record> without MARC since the last call."""
        records = []
        for oai_identifier in self._records_without_marc:
            record = Record.unreadable(Fault(Cause.NO_FIELDS))
            record.oai_identifier = oai_identifier
            records.append(record)
        self._records_without_marc.clear()
        return records

    def _is_marc(self) -> bool:
        """Return whether the document has MARC records, or is a reply that might have had some."""
        if self._has_marc:
            return True
        # A reply in another format is not MARC. A reply whose records are just empty or broken has lost those.
        if self._records_without_marc and (self._has_other_format or not self._envelope.is_reply):
            return False
        return self._has_deletions or self._envelope.has_answer

    def _stops_between_records(self, root_name: bytes) -> bool:
        """Return whether the document is cut off at a place where no unreadable record will show that."""
        stops_in_record = self._records_without_marc or MARC_ELEMENT.search(self._last_segment)
        # A lone record has no wrapper to close.
        if stops_in_record or root_name.endswith(b"record"):
            return False
        if self._envelope.is_reply:  # A server's notice before the reply may have tags of its own.
            reply_end = rb"</%s%s\s*>" % (_PREFIX, self._envelope.root_name.encode())
            if re.search(reply_end, self._last_segment):
                return False
        return not re.search(rb"</%s\s*>" % re.escape(root_name), self._last_segment)

    def _description(self, root_name: bytes) -> str:
        """Return what a document without MARC seems to be, for the error message."""
        if b"purl.org/dc/" in self._head:
            return "Dublin Core XML"
        return f"XML without MARC records (its root is <{root_name.decode()}>)"


def _segments(blocks: Iterable[bytes]) -> Iterator[tuple[bytes, bool]]:
    """Yield the document's segments, each with whether it runs from a <record> to a </record>."""
    data = b""
    follows_opening_tag = False
    for block in blocks:
        data += block
        start = 0
        for tag_start, tag_end, is_closing in _record_tags(data):
            cut = tag_end if is_closing else tag_start
            # A segment that is carried over to the next block has its opening tag found again, at its start.
            if cut > start:
                yield data[start:cut], follows_opening_tag and is_closing
            start = cut
            follows_opening_tag = not is_closing
        data = data[start:]
        check_record_size(len(data))
    if data:
        yield data, False


def _record_tags(data: bytes) -> Iterator[tuple[int, int, bool]]:
    """Yield the start and the end of each <record> and </record>, with whether it is the closing tag."""
    if _has_comment_or_cdata(data):
        # Tags in comments and CDATA do not count. Spaces in their place keep every position as it is.
        data = _COMMENT_OR_CDATA.sub(lambda match: b" " * len(match[0]), data)
    for name in _RECORD_NAME.finditer(data):
        name_start = name.start()
        bracket = max(data.rfind(b"<", 0, name_start), 0)
        tag = _BEFORE_NAME.search(data, bracket, name_start)
        if tag:
            yield tag.start(), name.end(), bool(tag["closing"])


def _check_depth(wrapping: bytes) -> None:
    """Raise `LimitError` if the XML around the records is nested too deeply. lxml checks the records."""
    if wrapping.count(b"<") <= NESTING_DEPTH:
        return
    depth = 0
    for tag in _TAG.finditer(wrapping):
        if tag["closing"]:
            depth -= 1
        elif not tag["empty"]:
            depth += 1
        if depth > NESTING_DEPTH:
            raise too_deep("XML")
