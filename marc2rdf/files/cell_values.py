"""What a cell of a spreadsheet can hold, and how that is written where only text will do.

A workbook keeps a value apart from its format. The barcode that Excel shows as 00000000000071 is the number
71 with the format `00000000000000`. Both are kept, so that another workbook can show the cell in the same way,
and so that the zeros reach a CSV file.
"""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple, TypeAlias

# Excel keeps this many digits of a number.
EXCEL_DIGITS = 15

PlainValue: TypeAlias = str | bool | int | float | date | datetime | time | timedelta | None


class FormattedValue(NamedTuple):
    """A number or a date from a workbook, with the format that the workbook shows it in."""

    value: PlainValue
    number_format: str | int
    """A code such as `0.00`, or the number of one of Excel's built-in formats, which follow the reader's country."""


CellValue: TypeAlias = PlainValue | FormattedValue

# A format that pads a number with zeros, and may group the digits: 000000, 00000-0000 or 000.0##.
_PADDING_FORMAT = re.compile(r"(?P<mask>0[0 -]*0)(?:\.[0#]*)?")
# A format may set off a blank or a hyphen with a backslash or with quotation marks.
_FORMAT_ESCAPES = str.maketrans("", "", '\\"')


def plain_value(cell: CellValue) -> PlainValue:
    """Return a cell's value for a program: a date as a date, a whole number as an int, and no value as None.

    A number that its format pads with zeros is an id and not an amount, so it is returned as text.
    """
    if isinstance(cell, FormattedValue):
        value = plain_value(cell.value)
        return _padded(value, cell.number_format) or value
    if isinstance(cell, float) and cell.is_integer():
        # By way of the shortest digits, since int(9.91234567890642e16) would invent the last ones.
        return int(Decimal(repr(cell)))
    return None if cell == "" else cell


def text_of(cell: CellValue) -> str:
    """Return a cell as text: a date as 2019-05-06, and a number with the digits that Excel keeps."""
    if isinstance(cell, str):
        return cell
    value = plain_value(cell)
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.{EXCEL_DIGITS}g}"
    return str(value)


def _padded(value: PlainValue, number_format: str | int) -> str | None:
    """Return a number as a format with leading zeros shows it, or None if the format does not pad."""
    mask = _zero_mask(number_format)
    if not mask or isinstance(value, bool) or not isinstance(value, int | float) or value < 0:
        return None
    whole, point, decimals = text_of(value).partition(".")
    digits = list(whole.zfill(mask.count("0")))
    # Digits fill the mask from the right, and any that are left over stand before it.
    shown = [digits.pop() if sign == "0" else sign for sign in reversed(mask)]
    return "".join([*digits, *reversed(shown), point, decimals])


@lru_cache(maxsize=256)
def _zero_mask(number_format: str | int) -> str | None:
    if isinstance(number_format, int):  # No built-in format pads.
        return None
    for_positive_numbers = number_format.partition(";")[0]
    padding = _PADDING_FORMAT.fullmatch(for_positive_numbers.translate(_FORMAT_ESCAPES))
    return padding["mask"] if padding else None
