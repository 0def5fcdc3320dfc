"""The arithmetic and the hierarchy of Dewey numbers."""

import os.path
import re

from marc2rdf.numbers.notation import Notation

_NOT_DIGIT = re.compile("[^0-9]")
_NUMBER = re.compile("[0-9.]+")
# Letters before a number in literature name a country, as C813 does Canada. Others mark a collection.
_ASSIGNED = re.compile(
    r"((?<![A-Z])(?![JR]8)[A-Z]{1,2}(?=8))?(?<![0-9.])([0-9]{3,50}(?:[.,][0-9]+)?)((?: [0-9]{1,3}\b)*)(-[0-9.]*[0-9])?"
)
_EDITIONS = {str(edition) for edition in range(14, 24)}


def digits(text: str) -> str:
    """Keep only the digits."""
    return _NOT_DIGIT.sub("", text)


def significant(text: str) -> str:
    """Keep the digits without final zeros, which only fill a number out to three places."""
    return digits(text).rstrip("0")


def from_digits(text: str, table: str = "") -> Notation:
    """Write digits as a number: 28 is 280, 33395 is 333.95, and in a table there is no point."""
    bare = text.replace(".", "")
    if table or not _NUMBER.fullmatch(bare):
        return Notation(text, is_dewey=True).in_table(table)
    decimals = bare[3:].rstrip("0")
    return Notation(bare[:3].ljust(3, "0") + (f".{decimals}" if decimals else ""), is_dewey=True)


def readings(base: Notation, added: str) -> list[Notation]:
    """List what adding digits to a base can give: the base as written first, then without filler zeros."""
    written = digits(base.start)
    if not written:
        return []
    if base.sequence:
        return [base._replace(start=written + digits(added), end="")]
    bases = [written]
    while not base.table and len(written) == 3 and len(bases[-1]) > 1 and bases[-1].endswith("0"):
        bases.append(bases[-1][:-1])
    return [from_digits(each + digits(added), base.table) for each in bases]


def agreeing(candidates: list[Notation], evidence: list[Notation]) -> Notation | None:
    """Choose the reading that the evidence names or begins with, the first evidence first."""
    for number in evidence:
        wanted = digits(number.start)
        same = (each for each in candidates if digits(each.start) == wanted)
        begun = (each for each in candidates if wanted.startswith(digits(each.start)))
        begun_without_filler = (each for each in candidates if wanted.startswith(significant(each.start)))
        if chosen := next(same, None) or next(begun, None) or next(begun_without_filler, None):
            return chosen
    return None


def parent(number: Notation) -> Notation | None:
    """Give the next broader number by notation: 599.09 is under 599, 510 under 500, 420-490 under 400."""
    if not _NUMBER.fullmatch(number.start):
        return None
    own = digits(number.start)
    # WebDewey has 00 under 0, while 000 is at the top.
    shortened = (own.rstrip("0") or own[: len(own) % 3])[:-1]
    broader = os.path.commonprefix([own, digits(number.end)]) if number.end else shortened  # noqa: RUF071
    if number.sequence:
        within = broader.rstrip("0")
        return number._replace(start=within, end="") if within else parse(number.host)
    if number.table:
        return from_digits(broader.rstrip("0"), number.table) if broader.rstrip("0") else None
    return from_digits(broader) if broader and from_digits(broader) != number else None


def parse(label: str) -> Notation | None:
    """Read the label of a Dewey number or span that is not in an add table."""
    found = re.fullmatch(r"(?:T(\w+)--)?([0-9.]{1,50})(?:-([0-9.]{1,50}))?", label)
    return Notation(found[2], found[3] or "", found[1] or "", is_dewey=True) if found else None


def ancestors(number: Notation) -> list[Notation]:
    """List the broader numbers, the nearest first."""
    found: list[Notation] = []
    while broader := parent(found[-1] if found else number):
        found.append(broader)
    return found


def tidied(typed: str) -> str:
    """Write a typed number as its label: `t2—436` is `T2--436`, and `599/.09` is `599.09`."""
    label = re.sub(r"^[Tt](\w+)\s*[-–—]+\s*", lambda table: f"T{table[1].upper()}--", typed)
    label = re.sub("[/'′]", "", label)
    return label if parse(label) else typed


def beginnings(span: Notation) -> list[str]:
    """List how the labels under a span begin: 42 to 49 for 420-490, and `610.` to `612.` for 610-612."""
    first, last = (
        digits(each) if span.table else significant(each) or "0" for each in (span.start, span.end)
    )
    covered = _covering("", first, last)
    if span.table:
        return [f"T{span.table}--{each}" for each in covered]
    return [f"{each[:3]}.{each[3:]}" if len(each) >= 3 else each for each in covered]


def _covering(start: str, first: str, last: str) -> list[str]:
    """List the fewest beginnings of the digits from `first` through all that begin with `last`."""
    if not (first.strip("0") or last):
        return [start]
    low, high = first[:1] or "0", last[:1] or "9"
    return [
        beginning
        for digit in map(str, range(int(low), int(high) + 1))
        for beginning in _covering(start + digit, first[1:] * (digit == low), last[1:] * (digit == high))
    ]


def assigned(written: str, names_edition: bool) -> str:
    """Take a schedule number out of what cataloguers write around it. `B`, `92` and `[Fic]` hold none."""
    found = _ASSIGNED.search(re.sub("[/'′’ʹ]", "", written))
    if not found:
        return ""
    prefix, number, groups, end = found.groups("")
    number, spaced = number.replace(",", "."), groups.split()
    # The schedules print the decimals in threes. Before there was a $2, the edition followed the number.
    if spaced and spaced[-1] in _EDITIONS and (not names_edition or "/" in written or spaced[-1] == "20"):
        spaced.pop()
    while spaced and len(decimals := number.partition(".")[2]) % 3 == 0 and decimals:
        number += spaced.pop(0)
    return prefix + number + end
