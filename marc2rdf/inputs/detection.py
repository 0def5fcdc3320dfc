"""What a document is, judged by its first bytes rather than by its name."""

import re
from collections.abc import Callable

from marc2rdf.errors import NotMarcError, OptionError
from marc2rdf.inputs.containers import ZIP
from marc2rdf.marc import encodings
from marc2rdf.marc.forms.xml_framing import MARC_ELEMENT
from marc2rdf.options import SHEET

_SIGNATURES = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "an image",
    rb"\xd0\xcf\x11\xe0": "a Microsoft Office document; save a spreadsheet as .xlsx or CSV",
    rb"\{\\rtf": "an RTF document; save it as plain text",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd": "an archive other than zip, tar, gzip, bzip2 or xz; unpack it first",
    rb"(?i)\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+)?html": "an HTML page",
}
_ISO2709 = re.compile(rb"\d{9}\x1e|\A\d{5}[a-z ]{2}.{17}\d{24}")
_PREAMBLE = re.compile(rb"(?:\s|#[^\r\n]*)*+")
_TERM = rb'(?:<[^\s<>]*>|_:\S+|"(?:[^"\\]|\\.)*"\S*)[ \t]+'
_QUAD = re.compile(rb"(?m)^(?:%s){4}\.\s*$" % _TERM)
_TURTLE = re.compile(rb"(?i:@?(?:prefix\s+[\w.-]*:|base)\s*<)|_:\w|<(?:[a-z][\w+.-]*://|urn:)[^\s<>]*>")
# The records may come after a long preamble. If there are none, the form's own reader says so.
_MAY_HOLD_MARC = {b"<": "marcxml", b"{": "marcjson", b"[": "marcjson"}
_JSON = re.compile(rb'\{\s*"|\[\s*[\[{"]')
_TURBOMARC = re.compile(rb"<(?:\w+:)?r(?:\s[^<>]*)?>\s*<(?:\w+:)?(?:l|[cd]\d{3})[\s>]")
_CONTROL_FIELD = re.compile(r"\s*00[1-9]\s")
_DECLARATION = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.:-]+)")


def form_of(head: bytes, named_as: str | None = None) -> str:
    """Name the MARC form or the RDF syntax of a document, or say what else it seems to be. Other text is a sheet.

    `named_as` is the RDF syntax that the file's name claims. It counts only where the content shows
    nothing, so that ill-formed RDF gets a parser's message with its line.
    """
    if not head.strip():
        raise NotMarcError("it is empty")
    for signature, description in _SIGNATURES.items():
        if re.match(signature, head):
            raise NotMarcError(f"it seems to be {description}")
    if head.startswith(ZIP):  # Any other zip has been unpacked.
        return SHEET
    if _ISO2709.search(head):
        return "iso2709"
    content = _PREAMBLE.sub(b"", head, count=1)
    form = _structured_form(head, content) or _text_form(head) or named_as or _MAY_HOLD_MARC.get(content[:1])
    if form is None and b"\0" in head:
        raise NotMarcError("it seems to be binary data of an unknown kind")
    return form or SHEET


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
    if _JSON.match(content):
        return "marcjson" if MARC_ELEMENT.search(head) else None
    if MARC_ELEMENT.search(head):
        return "marcxml"
    if _TURBOMARC.search(head):
        return "turbomarc"
    is_rdf_xml = content.startswith(b"<") and re.search(rb"<(?:\w+:)?RDF\s", head) and b"<OAI-PMH" not in head
    return "rdfxml" if is_rdf_xml else None


def _text_form(head: bytes) -> str | None:
    from marc2rdf.marc.forms import flat, lines
    from marc2rdf.marc.forms.paragraphs import with_plain_signs

    forms: dict[str, Callable[[str], object]] = {
        "marcedit": re.compile(r"\s*=(?:LDR|\d{3})\s").match,
        "aleph": re.compile(r"\d{9} \w{3}.. \w").match,
        "flat": lambda line: flat.BOUNDARY.match(line) or re.match(r"\.\d{3}\. .{0,2}\|a", line),
        "lines": lines.tagged,
    }
    text = encodings.decode(head, encodings.of_text(head, None)[0])
    cleaned = (with_plain_signs(line.rstrip()) for line in re.split(r"[\r\n]+", text)[:200])
    sample = [line for line in cleaned if line.strip() and line[0] != "#"]
    for form, recognises in forms.items():
        fields = [line for line in sample if recognises(line)]
        # Long fields are wrapped, so the first line may be the only one that shows.
        if fields and fields[0] == sample[0]:
            return form
        # The first rows of a list of Dewey captions look like control fields.
        if len(fields) * 2 >= len(sample) and not all(map(_CONTROL_FIELD.match, fields)):
            return form
    return None
