"""Finding MARC records in XML without parsing it, so that an ill-formed one costs no other."""

import html
import re
from collections.abc import Iterable, Iterator

from marc2rdf.errors import NotMarcError
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import Frame
from marc2rdf.marc.limits import NESTING_DEPTH, check_record_size, too_deep
from marc2rdf.marc.record import Record

MARC_ELEMENT = re.compile(rb"(?:<|&lt;)(?:[\w.-]+:)?(?:leader[\s>&]|(?:control|data)field\s)")
# Searching for the word is several times faster than looking at every tag.
_RECORD_WORD = re.compile(rb"record(?:\s[^<>]*)?>")
_TAG_START = re.compile(rb"<(/?)(?:[\w.-]{1,40}:)?\Z")
_OPAQUE = re.compile(rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)", re.DOTALL)
_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_DELETED_HEADER = re.compile(
    rb"<(?:[\w.-]+:)?header\s[^>]*status\s*=\s*.deleted.[^>]*>\s*<(?:[\w.-]+:)?identifier>([^<]*)<"
)
_TAG = re.compile(rb"<(/?)([A-Za-z_][\w.:-]*)[^<>]*?(/?)>")
_CUT_IN_A_TAG = re.compile(rb"<(?:[\w.-]+:)?record[^<>]*>\s*<[^<>]*\Z")
_SRU_DIAGNOSTIC = re.compile(rb">\s*(info:srw/diagnostic/[0-9/]+)")
_OAI_ERROR = re.compile(rb"<error\s+code=.(\w+)")


def frames(blocks: Iterable[bytes]) -> Iterator[Frame | Fault]:
    """Cut a document into its MARC records and the deletions that OAI-PMH announces."""
    document = _Document()
    for segment, is_record in _segments(blocks):
        yield from document.frames_in(segment, is_record)
    yield from document.finish()


class _Document:
    """What has been seen of a document so far."""

    def __init__(self) -> None:
        self._head = self._tail = b""
        self._records = self._deletions = self._foreign = 0
        self._inside_deletion = False

    def frames_in(self, segment: bytes, is_record: bool) -> Iterator[Frame | Fault]:
        self._tail = segment
        if len(self._head) < 10_000:
            self._head += segment[:10_000]
        content = _COMMENT.sub(b"", segment) if not is_record else segment
        if not is_record:
            _check_depth(content)
        if MARC_ELEMENT.search(content):
            yield from self._foreign_records()
            if not self._inside_deletion:
                yield segment
            self._records, self._inside_deletion = self._records + 1, False
            return
        if diagnostic := is_record and _SRU_DIAGNOSTIC.search(content):
            yield Fault(Cause.SRU_DIAGNOSTIC, (diagnostic[1].decode(errors="replace").strip(),))
            return
        headers = _DELETED_HEADER.findall(content)
        yield from map(_deletion, headers)
        self._deletions += len(headers)
        self._inside_deletion = bool(headers) and content.rstrip().endswith(b"metadata>")
        self._foreign += (is_record or bool(_CUT_IN_A_TAG.match(content))) and not headers

    def finish(self) -> Iterator[Frame | Fault]:
        root = _TAG.search(_COMMENT.sub(b"", self._head))
        name = root[2] if root else b""
        if not self._records and (self._foreign or not self._deletions):
            raise NotMarcError(f"it seems to be {self._description(name)}")
        closed = re.search(rb"</%s\s*>" % re.escape(name), self._tail)
        ended_in_record = name.endswith(b"record") or MARC_ELEMENT.search(self._tail)
        if not (self._foreign or closed or ended_in_record):
            yield Fault(Cause.FILE_CUT)
        yield from self._foreign_records()

    def _foreign_records(self) -> list[Record]:
        """Give up on the records that are not MARC, which are a fault only in a document that has some."""
        count, self._foreign = self._foreign, 0
        return [Record.unreadable(Fault(Cause.NO_FIELDS)) for _ in range(count)]

    def _description(self, root: bytes) -> str:
        if error := _OAI_ERROR.search(self._head):
            return f"an OAI-PMH error ({error[1].decode()})"
        if b"purl.org/dc/" in self._head:
            return "Dublin Core XML"
        return f"XML without MARC records (its root is <{root.decode()}>)"


def _segments(blocks: Iterable[bytes]) -> Iterator[tuple[bytes, bool]]:
    """Cut before each <record> and after each </record>; say of each piece whether it has both."""
    data, opened = b"", False
    for block in blocks:
        data, start = data + block, 0
        for at, end, closing in _record_tags(data):
            cut = end if closing else at
            if cut > start:
                yield data[start:cut], opened and closing
            start, opened = cut, not closing
        data = data[start:]
        check_record_size(len(data))
    if data:
        yield data, False


def _record_tags(data: bytes) -> Iterator[tuple[int, int, bool]]:
    visible = _OPAQUE.sub(lambda found: b" " * len(found[0]), data) if b"<!" in data else data
    for word in _RECORD_WORD.finditer(visible):
        if tag := _TAG_START.search(visible, max(visible.rfind(b"<", 0, word.start()), 0), word.start()):
            yield tag.start(), word.end(), bool(tag[1])


def _deletion(identifier: bytes) -> Record:
    record = Record()
    record.deleted = True
    # By custom an OAI identifier ends in the record's 001.
    text = html.unescape(identifier.decode(errors="replace")).strip()
    record.add_control("001", re.split("[:/]", text)[-1])
    return record


def _check_depth(wrapper: bytes) -> None:
    if wrapper.count(b"<") > NESTING_DEPTH:
        depth = 0
        for tag in _TAG.finditer(wrapper):
            depth += -1 if tag[1] else 0 if tag[3] else 1
            if depth > NESTING_DEPTH:
                raise too_deep("XML")
