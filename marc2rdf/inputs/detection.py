"""Telling what a document is from its first bytes.

Names of files are unreliable: `.txt`, `.dat` and `.xml` may each hold several forms, and a pipe has no name.
So the content decides. Everything here looks only at the *head* of a document, which is its first 64 KiB or
more, after archives have been unpacked and UTF-16 has been turned into UTF-8.
"""

import re
from collections.abc import Callable

from marc2rdf.errors import EmptyInputError, NotMarcError, OptionError
from marc2rdf.inputs.documents import ZIP_SIGNATURE
from marc2rdf.marc import encodings
from marc2rdf.marc.forms.xml_framing import MARC_ELEMENT
from marc2rdf.options import SHEET

# Files that people name by mistake, by how they start. Each description completes "it seems to be".
_UNREADABLE_BY_SIGNATURE = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "an image",
    rb"\xd0\xcf\x11\xe0": "a Microsoft Office document; save a spreadsheet as .xlsx or CSV",
    rb"\{\\rtf": "an RTF document; save it as plain text",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd": "an archive other than zip, tar, gzip, bzip2 or xz; unpack it first",
    rb"(?i)\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+)?html": "an HTML page",
}

_ISO2709_START = re.compile(rb"\d{5}[a-z ]{2}.{17}\d{24}")  # A leader and two directory entries.
# The end of any record's directory, in case the first is damaged. Seeking the terminator first is far quicker.
_DIRECTORY_END = re.compile(rb"\x1e(?<=\d{9}\x1e)")

_LEADING_BLANKS_AND_COMMENTS = re.compile(rb"(?>\s|#[^\r\n]*)*+")
_TURTLE_START = re.compile(
    rb"""
      (?i: @? (?: prefix\s+[\w.-]*: | base ) \s*< )   # @prefix bf: <    or    BASE <
    | _:\w                                            # a blank node
    | < (?: [a-z][\w+.-]*:// | urn: ) [^\s<>]* >      # an absolute IRI, which no XML tag looks like
    """,
    re.VERBOSE,
)
# An IRI, a blank node or a literal, and the blanks after it. A line of N-Quads has four of them.
_RDF_TERM = rb'(?:<[^\s<>]*>|_:\S+|"(?:[^"\\]|\\.)*"\S*)[ \t]+'
_NQUADS_LINE = re.compile(rb"(?m)^(?:%s){4}\.\s*$" % _RDF_TERM)

_JSON_START = re.compile(rb'\{\s*"|\[\s*[\[{"]')
_JSON_SUBFIELDS = re.compile(rb'"subfields"\s*:\s*\[')
_JSON_LD_KEYWORD = re.compile(rb'"@(?:context|id|graph)"\s*:')

# <r> followed by <l>, <c001> or <d245>, each with or without a prefix.
_TURBOMARC_RECORD = re.compile(rb"<(?:\w+:)?r(?:\s[^<>]*)?>\s*<(?:\w+:)?(?:l|[cd]\d{3})[\s>]")
_RDF_XML_ELEMENT = re.compile(rb"<(?:\w+:)?RDF\s")
_XML_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.:-]+)")

# In XML or JSON the records may begin after the head. If there are none, the form's own reader says so.
_FORM_BY_FIRST_BYTE = {b"<": "marcxml", b"{": "marcjson", b"[": "marcjson"}

# A row of a list of deletions: 123456, or 123456,(OCoLC)5581524. A blank after the digits would make them a tag.
_ROW_OF_IDS = re.compile(rb'(?!00\d\t)"?\d+"?(?:[,;\t].*)?')
_SAMPLE_LINES = 200
_MARCEDIT_LINE = re.compile(r"\s*=(?:LDR|\d{3})\s")  # =086  0\$aA 1.1:
_ALEPH_LINE = re.compile(r"\d{9} \w{3}.. \w")  # 000000001 0860  L $$aA 1.1:
_FLAT_LINE = re.compile(r"\.\d{3}\. .{0,2}\|a")  # .086. 0 |aA 1.1:
_CONTROL_FIELD_LINE = re.compile(r"\s*00[1-9]\s")  # 001 ocm123


def form_of(head: bytes, syntax_by_name: str | None = None) -> str:
    """Return the MARC form or the RDF syntax of a document, or `sheet` for a workbook or any other text.

    If the document is none of these, a `NotMarcError` says what it seems to be.

    `syntax_by_name` is the RDF syntax that the file's name claims. It counts only where the content shows
    nothing, so that ill-formed RDF gets a parser's message with its line.
    """
    _refuse_unreadable(head)
    if head.startswith(ZIP_SIGNATURE):  # A workbook, since any other zip has been unpacked.
        return SHEET
    if _ISO2709_START.match(head) or _DIRECTORY_END.search(head):
        return "iso2709"

    content = _LEADING_BLANKS_AND_COMMENTS.sub(b"", head, count=1)
    form = (
        _structured_form(head, content)
        or _text_form(head)
        or syntax_by_name
        or _FORM_BY_FIRST_BYTE.get(content[:1])
    )
    if form:
        return form
    if b"\0" in head:
        raise NotMarcError("it seems to be binary data of an unknown kind")
    return SHEET


def form_of_deletions(head: bytes) -> str:
    """Return the form of a list of deletions. Short ids, one a line, must not be taken for MARC tags."""
    lines = [line.strip() for line in head.splitlines()[:_SAMPLE_LINES] if line.strip()]
    rows = lines[1:] or lines  # The first line may be a heading, such as "SYS #", which looks like a field.
    if rows and all(map(_ROW_OF_IDS.fullmatch, rows)):
        return SHEET
    return form_of(head)


def declared_encoding(head: bytes) -> str | None:
    """Return the encoding that an XML declaration names, or None if there is none that can be believed."""
    declaration = _XML_DECLARED_ENCODING.match(head)
    if not declaration:
        return None
    try:
        encoding = encodings.canonical_name(declaration[1].decode())
    except OptionError:
        return None
    # A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    return None if encodings.is_wide(encoding) else encoding


def _refuse_unreadable(head: bytes) -> None:
    if not head.strip():
        raise EmptyInputError("it is empty")
    for signature, description in _UNREADABLE_BY_SIGNATURE.items():
        if re.match(signature, head):
            raise NotMarcError(f"it seems to be {description}")


def _structured_form(head: bytes, content: bytes) -> str | None:
    """Recognise the forms that are Turtle, JSON or XML. `content` is the head without leading comments."""
    if _TURTLE_START.match(content):
        # TriG's parser reads Turtle and N-Triples too.
        return "nq" if _NQUADS_LINE.search(content) else "trig"

    if _JSON_SUBFIELDS.search(head):
        return "marcjson"
    if content.startswith((b"{", b"[")) and _JSON_LD_KEYWORD.search(head):
        return "jsonld"
    if _JSON_START.match(content):
        # Some services answer in JSON, with each record as a string of MARCXML.
        return "marcjson" if MARC_ELEMENT.search(head) else None

    if MARC_ELEMENT.search(head):
        return "marcxml"
    if _TURBOMARC_RECORD.search(head):
        return "turbomarc"
    # An OAI-PMH reply may have RDF inside its records, but is not itself RDF.
    if content.startswith(b"<") and _RDF_XML_ELEMENT.search(head) and b"<OAI-PMH" not in head:
        return "rdfxml"
    return None


def _text_form(head: bytes) -> str | None:
    """Recognise the forms that have a field a line, by the first line or else by half of the lines."""
    sample = _sample_lines(head)
    for form, is_field_line in _line_tests().items():
        field_lines = [line for line in sample if is_field_line(line)]
        if not field_lines:
            continue
        # Long fields are wrapped, so the first line may be the only one that shows.
        if field_lines[0] == sample[0]:
            return form
        # The first rows of a list of Dewey captions ("001 Knowledge") look like control fields.
        has_data_field = not all(_CONTROL_FIELD_LINE.match(line) for line in field_lines)
        if has_data_field and len(field_lines) * 2 >= len(sample):
            return form
    return None


def _line_tests() -> dict[str, Callable[[str], object]]:
    """Return for each text form a test of whether a line belongs to it. The loosest test comes last."""
    from marc2rdf.marc.forms import flat, lines  # Not at the top, since binary and XML input never need them.

    return {
        "marcedit": _MARCEDIT_LINE.match,
        "aleph": _ALEPH_LINE.match,
        "flat": lambda line: flat.BOUNDARY.match(line) or _FLAT_LINE.match(line),
        "lines": lines.tagged,
    }


def _sample_lines(head: bytes) -> list[str]:
    """Return the first lines as text, without empty lines and comments."""
    from marc2rdf.marc.forms.paragraphs import with_plain_signs

    encoding, _fault = encodings.of_text(head, None)
    first_lines = re.split(r"[\r\n]+", encodings.decode(head, encoding))[:_SAMPLE_LINES]
    plain_lines = [with_plain_signs(line.rstrip()) for line in first_lines]
    return [line for line in plain_lines if line.strip() and not line.startswith("#")]
