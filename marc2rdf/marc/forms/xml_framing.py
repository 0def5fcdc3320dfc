"""Finding MARC records in XML without parsing it, so that an ill-formed one costs no other."""

import re
from collections.abc import Iterable, Iterator

from marc2rdf.errors import NotMarcError
from marc2rdf.files.limits import NESTING_DEPTH, check_record_size, too_deep
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import Framed
from marc2rdf.marc.forms.envelopes import Envelope
from marc2rdf.marc.record import Record

MARC_ELEMENT = re.compile(rb"(?:<|&lt;)(?:[\w.-]+:)?(?:leader[\s>&]|(?:control|data)field\s)")
# Searching for the word is several times faster than looking at every tag.
_RECORD_WORD = re.compile(rb"record(?:\s[^<>]*)?>")
_TAG_START = re.compile(rb"<(/?)(?:[\w.-]{1,40}:)?\Z")
_OPAQUE = re.compile(rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)", re.DOTALL)
_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_TAG = re.compile(rb"<(/?)([A-Za-z_][\w.:-]*)[^<>]*?(/?)>")
_CUT_IN_A_TAG = re.compile(rb"<(?:[\w.-]+:)?record[^<>]*>\s*<[^<>]*\Z")
_SRU_DIAGNOSTIC = re.compile(rb">\s*(info:srw/diagnostic/[0-9/]+)")
_OTHER_FORMAT = re.compile(
    rb"<(?:[\w.-]+:)?(?:metadata|recordData)>\s*<(?![/!]|(?:[\w.-]+:)?(?:record|diagnostic)\b)"
)
_METADATA_END = re.compile(rb"</(?:[\w.-]+:)?metadata\s*>")


def frames(blocks: Iterable[bytes]) -> Iterator[Framed]:
    """Cut a document into its MARC records and the deletions that OAI-PMH announces."""
    document = _XmlFramer()
    for segment, is_record in _segments(blocks):
        yield from document.frames_in(segment, is_record)
    yield from document.finish()


class _XmlFramer:
    """What has been seen of a document so far."""

    def __init__(self) -> None:
        self._head = self._tail = b""
        self._records = self._deletions = self._foreign = 0
        self._has_other_format = False
        self._envelope = Envelope()

    def frames_in(self, segment: bytes, is_record: bool) -> Iterator[Framed]:
        self._tail = segment
        if len(self._head) < 10_000:
            self._head += segment[:10_000]
        content = _COMMENT.sub(b"", segment) if not is_record else segment
        if not is_record:
            _check_depth(content)
        envelope, marc = self._envelope, MARC_ELEMENT.search(content)
        said = list(envelope.read(content[: marc.start()] if marc and not envelope.is_reply else content))
        yield from said
        deletions = sum(isinstance(each, Record) for each in said) if said else 0
        self._deletions += deletions
        if marc:
            yield from self._foreign_records()
            yield from envelope.framed(segment)
            self._records += 1
            return
        self._has_other_format |= bool(_OTHER_FORMAT.search(content))
        if is_record or _METADATA_END.search(content):
            envelope.leave_record()
        if diagnostic := is_record and _SRU_DIAGNOSTIC.search(content):
            envelope.forget_diagnostic()
            yield Fault(Cause.SRU_DIAGNOSTIC, (diagnostic[1].decode(errors="replace").strip(),))
        else:
            self._foreign += (is_record or bool(_CUT_IN_A_TAG.match(content))) and not deletions

    def finish(self) -> Iterator[Framed]:
        root = _TAG.search(_COMMENT.sub(b"", self._head))
        name = root[2] if root else b""
        conclusion = list(self._envelope.finish())
        # A reply in another format is not MARC. One whose records are just empty or broken has lost those.
        is_foreign = self._foreign and (not self._envelope.is_reply or self._has_other_format)
        if not self._records and (is_foreign or not (self._deletions or self._envelope.has_answer)):
            raise NotMarcError(f"it seems to be {self._description(name)}")
        closed = re.search(rb"</%s\s*>" % re.escape(name), self._tail)
        ended_in_record = name.endswith(b"record") or MARC_ELEMENT.search(self._tail)
        if not (self._foreign or closed or ended_in_record):
            yield Fault(Cause.FILE_CUT)
        yield from self._foreign_records()
        yield from conclusion

    def _foreign_records(self) -> list[Record]:
        """Give up on the records that are not MARC, which are a fault only in a document that has some."""
        count, self._foreign = self._foreign, 0
        return [Record.unreadable(Fault(Cause.NO_FIELDS)) for _ in range(count)]

    def _description(self, root: bytes) -> str:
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


def _check_depth(wrapper: bytes) -> None:
    if wrapper.count(b"<") > NESTING_DEPTH:
        depth = 0
        for tag in _TAG.finditer(wrapper):
            depth += -1 if tag[1] else 0 if tag[3] else 1
            if depth > NESTING_DEPTH:
                raise too_deep("XML")
