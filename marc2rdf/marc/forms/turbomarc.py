"""Index Data's TurboMARC, which is MARCXML with the tags and the codes in the names of the elements.

    <r>
      <l>00000nam a2200000 a 4500</l>
      <c001>d1</c001>
      <d086 i1="0" i2=" "><sa>A 1.1:</sa></d086>
    </r>

The elements are renamed as the stream goes by, and the MARCXML reader does the rest.
"""

import re
from collections.abc import Iterable, Iterator

from marc2rdf.files.limits import check_record_size
from marc2rdf.marc.forms import marcxml
from marc2rdf.marc.forms.common import Framed
from marc2rdf.marc.forms.marcxml import parse

__all__ = ["frames", "parse"]

_ELEMENT_TAG = re.compile(
    rb"""
      <!\[CDATA\[ .*? \]\]>                   # matched only so that the tags within it are not
    | < (?P<closing> /? ) (?: [\w.-]+ : )?
      (?P<name> [rl]                          # a record or a leader
              | [cd] (?: [0-9A-Z] \w \w )?    # a control field or a data field, with its tag
              | s [a-zA-Z0-9]?                # a subfield, with its code
      )
      (?= [\s/>] ) (?P<attributes> [^<>]* ) >
    """,
    re.VERBOSE | re.DOTALL,
)
_MARCXML_NAMES = {
    b"r": b"record",
    b"l": b"leader",
    b"c": b"controlfield",
    b"d": b"datafield",
    b"s": b"subfield",
}
_CODE_ATTRIBUTE = re.compile(rb"\bcode(?=\s*=)")
# The "i" of `i1=` and `i2=`.
_INDICATOR_ATTRIBUTE = re.compile(rb"\bi(?=[12]\s*=)")


def frames(blocks: Iterable[bytes]) -> Iterator[Framed]:
    """Yield the frames of a document's records, which are MARCXML."""
    return marcxml.frames(_as_marcxml(blocks))


def _as_marcxml(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the stream with its elements renamed."""
    unfinished = b""
    for block in blocks:
        # The last tag may go on in the next block, so it waits.
        finished, bracket, last_tag = (unfinished + block).rpartition(b"<")
        unfinished = bracket + last_tag
        check_record_size(len(unfinished))
        yield _ELEMENT_TAG.sub(_renamed, finished)
    yield _ELEMENT_TAG.sub(_renamed, unfinished)


def _renamed(element: re.Match[bytes]) -> bytes:
    """Return an element's tag in MARCXML: `<d086 i1="0">` becomes `<datafield tag="086" ind1="0">`."""
    is_cdata = element["name"] is None
    if is_cdata:
        return element[0]
    letter = element["name"][:1]
    tag_or_code = element["name"][1:]
    attribute_name = b"code" if letter == b"s" else b"tag"

    # A tag or a code that cannot be part of a name is in the attribute "code".
    attributes = _CODE_ATTRIBUTE.sub(attribute_name, element["attributes"])
    attributes = _INDICATOR_ATTRIBUTE.sub(b"ind", attributes)
    if tag_or_code and not element["closing"]:
        attributes = b' %s="%s"%s' % (attribute_name, tag_or_code, attributes)
    return b"<%s%s%s>" % (element["closing"], _MARCXML_NAMES[letter], attributes)
