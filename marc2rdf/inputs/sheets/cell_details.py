"""What python-calamine does not tell of a workbook's cells, read from the workbook's own XML.

Calamine gives each cell's value, and is many times faster than any reader in Python. But it leaves out four
things that a librarian would miss, all of them in cells that do not hold text:

    <c r="A2" s="3"><v>71</v></c>               the number format, which may add a barcode's leading zeros
    <c r="B2"><v>9912345678906421</v></c>       the last digit of a long id, which a float cannot hold
    <c r="C2" t="e"><v>#N/A</v></c>             an error, as a failed lookup leaves it
    <c r="D2"><f>B2+1</f><v/></c>               a formula that no spreadsheet has worked out yet
"""

import html
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from typing import IO, Any

from lxml import etree

from marc2rdf.files.cell_values import EXCEL_DIGITS, CellValue, FormattedValue
from marc2rdf.files.limits import check_record_size

_BLOCK_BYTES = 1024 * 1024
_GENERAL_FORMAT = 0
# Searching with one pattern is several times faster than parsing, since most cells are text and never match.
_CELL_WITHOUT_TEXT = re.compile(
    rb"""
    <(?:\w+:)?c \s (?! [^<>]* t=["'](?:s|inlineStr)["'] ) ([^<>]*) (?<!/)> \s*      # the attributes
    (?: <(?:\w+:)?f \b [^<>]* (?: (?<=/)> | >([^<]*)</(?:\w+:)?f> ) \s* )?          # a formula
    (?: <(?:\w+:)?v \b [^<>]* (?<!/)> ([^<]*) )?                                    # the value
    """,
    re.VERBOSE,
)
_ADDRESS = re.compile(rb"""\br=["']([A-Za-z]{1,3})(\d{1,7})["']""")
_STYLE = re.compile(rb"""\bs=["'](\d{1,9})["']""")
_IS_ERROR = re.compile(rb"""\bt=["']e["']""")
_IS_TEXT_RESULT = re.compile(rb"""\bt=["']str["']""")

# What calamine lacks of one cell: its column from 0, its true value or None, and its number format.
_Detail = tuple[int, str | int | None, str | int]


class WorkbookDetails:
    """The number formats of an open workbook, and the way to each of its sheets."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._format_by_style = self._read_formats()
        self._member_by_title = self._read_sheet_members()

    def of_sheet(self, title: str) -> "SheetDetails":
        """Read the details of one sheet's cells."""
        details: dict[int, list[_Detail]] = {}
        member = self._member_by_title.get(title)
        if member in self._archive.namelist():
            with self._archive.open(str(member)) as xml:
                for rows in _whole_rows(xml):
                    self._collect(rows, details)
        return SheetDetails(details)

    def _collect(self, rows: bytes, details: dict[int, list[_Detail]]) -> None:
        for attributes, formula, written in _CELL_WITHOUT_TEXT.findall(rows):
            style = _STYLE.search(attributes)
            number_format = self._format_by_style.get(int(style[1]) if style else 0, _GENERAL_FORMAT)
            value = _value_that_calamine_lacks(attributes, formula, written)
            if value is None and number_format == _GENERAL_FORMAT:
                continue
            address = _ADDRESS.search(attributes)
            if address:
                column = column_number(address[1]) - 1
                details.setdefault(int(address[2]), []).append((column, value, number_format))

    def _read_formats(self) -> dict[int, str | int]:
        """Return the number format of each style, by the style's place in the workbook's list."""
        styles = self._parse("xl/styles.xml")
        codes = {
            element.get("numFmtId"): element.get("formatCode", "")
            for element in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        formats: dict[int, str | int] = {}
        for place, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
            format_id = style.get("numFmtId", "0")
            formats[place] = codes.get(format_id) or int(format_id)
        return formats

    def _read_sheet_members(self) -> dict[str, str]:
        """Return the name of each sheet's XML file in the archive, by the sheet's title."""
        relationships = self._parse("xl/_rels/workbook.xml.rels")
        targets = {element.get("Id"): element.get("Target", "") for element in relationships}
        members = {}
        for sheet in self._parse("xl/workbook.xml").iterfind("{*}sheets/{*}sheet"):
            for attribute, value in sheet.attrib.items():
                if attribute.endswith("}id") and value in targets:
                    # A target is relative to the folder xl, unless it starts with a slash.
                    members[sheet.get("name")] = posixpath.join("xl", targets[value]).lstrip("/")
        return members

    def _parse(self, member: str) -> Any:
        """Return the root of an XML file in the archive, or an empty element if there is none to read."""
        root = None
        if member in self._archive.namelist():
            parser = etree.XMLParser(resolve_entities=False, recover=True)
            root = etree.fromstring(self._archive.read(member) or b"<empty/>", parser)
        return etree.Element("empty") if root is None else root


class SheetDetails:
    """The details of one sheet's cells, by row."""

    def __init__(self, details_by_row: dict[int, list[_Detail]]) -> None:
        self._details_by_row = details_by_row

    def complete(self, row_number: int, values: list[CellValue]) -> None:
        """Put the details of a row into the values that calamine gave for it."""
        for column, true_value, number_format in self._details_by_row.pop(row_number, ()):
            values += [""] * (column + 1 - len(values))
            value = values[column] if true_value is None else true_value
            if number_format == _GENERAL_FORMAT or isinstance(value, str | FormattedValue):
                values[column] = value
            else:
                values[column] = FormattedValue(value, number_format)


@lru_cache(maxsize=1024)
def column_number(letters: bytes) -> int:
    """Return 1 for A, 26 for Z, 27 for AA, and so on."""
    number = 0
    for letter in letters.upper():
        number = number * 26 + (letter - ord("A") + 1)
    return number


def _value_that_calamine_lacks(attributes: bytes, formula: bytes, written: bytes) -> str | int | None:
    if written.startswith(b"#") and _IS_ERROR.search(attributes):
        return written.decode(errors="replace")
    if _IS_TEXT_RESULT.search(attributes):  # A formula's text, which may be empty or all digits.
        return None
    if formula and not written:
        return "=" + html.unescape(formula.decode(errors="replace"))
    if len(written) > EXCEL_DIGITS and written.isdigit():
        return int(written)
    return None


def _whole_rows(xml: IO[bytes]) -> Iterator[bytes]:
    """Yield a sheet's XML in pieces that end with a row, so that no cell is cut in two."""
    unfinished = b""
    while block := xml.read(_BLOCK_BYTES):
        rows, _, unfinished = (unfinished + block).rpartition(b"row>")
        check_record_size(len(unfinished))
        yield rows
