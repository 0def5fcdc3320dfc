"""Index Data's TurboMARC, which is MARCXML with the tags and codes in the names: `<d086 i1="0"><sa>`."""

import re
from collections.abc import Iterable, Iterator

from marc2rdf.files.limits import check_record_size
from marc2rdf.marc.forms import marcxml
from marc2rdf.marc.forms.common import Framed
from marc2rdf.marc.forms.marcxml import parse

__all__ = ["frames", "parse"]

_ELEMENT = re.compile(
    rb"<!\[CDATA\[.*?\]\]>|<(/?)(?:[\w.-]+:)?([rl]|[cd](?:[0-9A-Z]\w\w)?|s[a-zA-Z0-9]?)(?=[\s/>])([^<>]*)>",
    re.DOTALL,
)
_NAMES = {b"r": b"record", b"l": b"leader", b"c": b"controlfield", b"d": b"datafield", b"s": b"subfield"}


def frames(blocks: Iterable[bytes]) -> Iterator[Framed]:
    """Cut a document into its records, as MARCXML."""
    return marcxml.frames(_as_marcxml(blocks))


def _as_marcxml(blocks: Iterable[bytes]) -> Iterator[bytes]:
    rest = b""
    for block in blocks:
        whole, sign, rest = (rest + block).rpartition(b"<")
        rest = sign + rest
        check_record_size(len(rest))
        yield _ELEMENT.sub(_renamed, whole)
    yield _ELEMENT.sub(_renamed, rest)


def _renamed(element: re.Match[bytes]) -> bytes:
    closing, name, attributes = element.groups()
    if name is None:
        return element[0]
    kind, own = name[:1], name[1:]
    key = b"code" if kind == b"s" else b"tag"
    # A tag or a code that cannot be part of a name is in the attribute "code".
    attributes = re.sub(rb"\bi(?=[12]\s*=)", b"ind", re.sub(rb"\bcode(?=\s*=)", key, attributes))
    return b"<%s%s%s%s>" % (
        closing,
        _NAMES[kind],
        b' %s="%s"' % (key, own) if own and not closing else b"",
        attributes,
    )
