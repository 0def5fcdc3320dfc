"""What a document is, judged by its first bytes rather than by its name."""

import re
from collections.abc import Callable

from marc2rdf.errors import NotMarcError, OptionError
from marc2rdf.marc import encodings
from marc2rdf.marc.forms import lines
from marc2rdf.marc.forms.xml_framing import MARC_ELEMENT

_SIGNATURES = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "an image",
    rb"\xd0\xcf\x11\xe0": "a Microsoft Office document",
    rb"\{\\rtf": "an RTF document; save it as plain text",
    rb"BZh\d|\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|(?s:.{257})ustar": (
        "an archive other than gzip or zip; unpack it first"
    ),
    rb"(?i)\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+)?html": "an HTML page",
}
_ISO2709 = re.compile(rb"\d{9}\x1e|\A\d{5}[a-z ]{2}.{17}\d{24}")
_PREAMBLE = re.compile(rb"(?:\s|#[^\r\n]*)*+")
_TERM = rb'(?:<[^\s<>]*>|_:\S+|"(?:[^"\\]|\\.)*"\S*)[ \t]+'
_QUAD = re.compile(rb"(?m)^(?:%s){4}\.\s*$" % _TERM)
_TURTLE = re.compile(rb"(?i:@?(?:prefix\s+[\w.-]*:|base)\s*<)|_:\w|<(?:[a-z][\w+.-]*://|urn:)[^\s<>]*>")
_TEXT_FORMS: dict[str, Callable[[str], object]] = {
    "marcedit": re.compile(r"\s*=(?:LDR|\d{3})\s").match,
    "aleph": re.compile(r"\d{9} \w{3}.. \w").match,
    "lines": lines.tagged,
}
# The records may come after a long preamble. If there are none, the form's own reader says so.
_MAY_HOLD_MARC = {b"<": "marcxml", b"{": "marcjson", b"[": "marcjson"}
_DECLARATION = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.:-]+)")


def form_of(head: bytes, named_as: str | None = None) -> str:
    """Name the MARC form or the RDF syntax of a document, or say what else it seems to be.

    `named_as` is the RDF syntax that the file's name claims. It counts only where the content shows
    nothing, so that ill-formed RDF gets a parser's message with its line.
    """
    if not head.strip():
        raise NotMarcError("it is empty")
    for signature, description in _SIGNATURES.items():
        if re.match(signature, head):
            raise NotMarcError(f"it seems to be {description}")
    if _ISO2709.search(head):
        return "iso2709"
    content = _PREAMBLE.sub(b"", head, count=1)
    form = _structured_form(head, content) or _text_form(head) or named_as or _MAY_HOLD_MARC.get(content[:1])
    if form is None:
        raise NotMarcError(f"it seems to be {_description(head)}")
    return form


def declared_encoding(head: bytes) -> str | None:
    """Give the encoding in an XML declaration, if it is one that the bytes can be in."""
    found = _DECLARATION.match(head)
    try:
        name = encodings.canonical(found[1].decode()) if found else None
    except OptionError:
        return None
    return None if name is None or encodings.is_wide(name) else name


def _structured_form(head: bytes, content: bytes) -> str | None:
    if _TURTLE.match(content):
        # TriG's parser reads Turtle and N-Triples too.
        return "nq" if _QUAD.search(content) else "trig"
    if re.search(rb'"subfields"\s*:\s*\[', head):
        return "marcjson"
    if content.startswith((b"{", b"[")) and re.search(rb'"@(?:context|id|graph)"\s*:', head):
        return "jsonld"
    if MARC_ELEMENT.search(head):
        return "marcxml"
    is_rdf_xml = content.startswith(b"<") and re.search(rb"<(?:\w+:)?RDF\s", head) and b"<OAI-PMH" not in head
    return "rdfxml" if is_rdf_xml else None


def _text_form(head: bytes) -> str | None:
    text = encodings.decode(head, encodings.of_text(head, None)[0])
    sample = [line.rstrip() for line in re.split(r"[\r\n]+", text)[:200] if line.strip() and line[0] != "#"]
    for form, recognises in _TEXT_FORMS.items():
        fields = [bool(recognises(line)) for line in sample]
        # Long fields are wrapped, so the first line may be the only one that shows.
        if any(fields) and (fields[0] or sum(fields) * 2 >= len(fields)):
            return form
    return None


def _description(head: bytes) -> str:
    if b"\0" in head:
        return "binary data of an unknown kind"
    rows = head.splitlines()[:5]
    for separator in (b",", b";", b"\t"):
        if rows[0].count(separator) and all(separator in row for row in rows if row):
            return "a table (CSV or the like)"
    return "plain text without MARC fields"
