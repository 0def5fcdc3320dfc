"""The arithmetic and the hierarchy of Dewey numbers.

A number in the schedules is a string of digits, each of which narrows the subject: 5 is science, 59 animals,
599 mammals. It is written with at least three digits, and with a point after the third. So 5 is written 500,
and those two zeros are fillers, which mean nothing.

A number is built by appending digits to a base, often from one of the tables:

    599 (mammals) + T1--09 (by place) + T2--94 (Australia) = 599.0994

A number in a table has neither a point nor fillers.
"""

import os.path
import re

from marc2rdf.numbers.notation import Notation, closed_up

# A number in the schedules has this many digits before its point.
DIGITS_BEFORE_POINT = 3

_NOT_DIGIT = re.compile("[^0-9]")
_DIGITS_AND_POINTS = re.compile("[0-9.]+")
_LABEL = re.compile(r"(?:T(?P<table>\w+)--)?(?P<start>[0-9.]{1,50})(?:-(?P<end>[0-9.]{1,50}))?")
_TYPED_TABLE = re.compile(r"^[Tt](\w+)\s*[-–—]+\s*")
# Segmentation marks show where a number may be cut short, as in 599/.09.
_TYPED_SEGMENTATION = re.compile("[/'′]")
_CATALOGUED_SEGMENTATION = re.compile("[/'′’ʹ]")
_FINAL_EDITION = re.compile(r" (?:1[4-9]|2[0-3])\s*$")
_ASSIGNED_NUMBER = re.compile(
    r"""
    # One or two capitals before a number in literature (8) name a country, as C813 does Canada.
    # J and R there, and any letters elsewhere, only mark a collection.
    (?P<country> (?<![A-Z]) (?![JR]8) [A-Z]{1,2} (?=8) )?
    (?<![0-9.])
    (?P<number> [0-9]{3,50} (?:[.,][0-9]+)? )
    (?P<groups> (?:[ ][0-9]{1,3}\b)* )    # more decimals after spaces, or an edition
    (?P<span_end> -[0-9.]*[0-9] )?
    """,
    re.VERBOSE,
)
_EDITIONS = {str(edition) for edition in range(14, 24)}
_DECIMALS_IN_A_GROUP = 3


def digits(text: str) -> str:
    """Return only the digits of a text: 599.09 gives 59909."""
    return _NOT_DIGIT.sub("", text)


def significant(text: str) -> str:
    """Return the digits of a number in the schedules without its filler zeros: 500 gives 5."""
    return digits(text).rstrip("0")


def from_digits(text: str, table: str = "") -> Notation:
    """Return the number that some digits spell: 28 is 280, 33395 is 333.95, and 43 in table 2 is T2--43.

    Text that is not all digits and points is kept as it is.
    """
    bare = text.replace(".", "")
    if table or not _DIGITS_AND_POINTS.fullmatch(bare):
        return Notation(text, is_dewey=True).in_table(table)
    whole = bare[:DIGITS_BEFORE_POINT].ljust(DIGITS_BEFORE_POINT, "0")
    decimals = bare[DIGITS_BEFORE_POINT:].rstrip("0")
    return Notation(f"{whole}.{decimals}" if decimals else whole, is_dewey=True)


def parse(label: str) -> Notation | None:
    """Read a label such as `599.09`, `420-490` or `T2--43`. Return None for anything else, add tables too."""
    match = _LABEL.fullmatch(label)
    if not match:
        return None
    return Notation(start=match["start"], end=match["end"] or "", table=match["table"] or "", is_dewey=True)


def tidied(typed: str) -> str:
    """Return the label of a number that a user typed: `t2—436` is `T2--436`, and `599/.09` is `599.09`.

    Text that is no Dewey number comes back unchanged.
    """
    label = _TYPED_TABLE.sub(lambda match: f"T{match[1].upper()}--", typed)
    label = _TYPED_SEGMENTATION.sub("", closed_up(label))
    return label if parse(label) else typed


def assigned_number(written: str, names_edition: bool) -> str:
    """Return the number in an 082 $a without what cataloguers write around it, or an empty string.

        j599/.0994 s       599.0994
        599.099 412 5 B    599.0994125    the schedules print the decimals in threes
        599 .09/ 94        599.0994
        599/.099 19        599.099        before there was a $2, the edition followed the number
        B, 92, [Fic]       (no number)

    `names_edition` says whether the field has a $2. If so, a final 19 is more likely to be two decimals.
    """
    text = _closed_up_before_edition(written, names_edition)
    match = _ASSIGNED_NUMBER.search(_CATALOGUED_SEGMENTATION.sub("", text))
    if not match:
        return ""
    country, number, spaced_groups, span_end = match.groups("")
    number = number.replace(",", ".")
    groups = spaced_groups.split()
    if groups and _is_edition(groups[-1], written, names_edition):
        groups.pop()
    for group in groups:
        decimals = number.partition(".")[2]
        if not decimals or len(decimals) % _DECIMALS_IN_A_GROUP:
            break
        number += group
    return country + number + span_end


def _closed_up_before_edition(written: str, names_edition: bool) -> str:
    """Close up a number. Unless the field names its edition in $2, the 19 of `599. 19` stays apart."""
    edition = None if names_edition else _FINAL_EDITION.search(written)
    if edition:
        return closed_up(written[: edition.start()]) + edition[0]
    return closed_up(written)


def _is_edition(last_group: str, written: str, names_edition: bool) -> bool:
    if last_group not in _EDITIONS:
        return False
    # Decimals never end in 0, and a number with segmentation marks is not also spaced.
    return not names_edition or last_group == "20" or "/" in written


def possible_results(base: Notation, added: str) -> list[Notation]:
    """Return what adding digits to a base can give.

    Whether a base keeps its filler zeros depends on an instruction in the schedules, which a record does not
    repeat: 330 and 011 give 330.011, but 500 and 03 give 503. So all the results are returned, starting with
    the one that keeps every zero. For 500 and 03 they are 500.03, 500.3 and 503.
    """
    base_digits = digits(base.start)
    if not base_digits:
        return []
    added_digits = digits(added)
    if base.sequence:  # A number in an add table stays in that add table.
        return [base._replace(start=base_digits + added_digits, end="")]
    can_have_fillers = not base.table and len(base_digits) == DIGITS_BEFORE_POINT
    forms = with_fewer_fillers(base_digits) if can_have_fillers else [base_digits]
    return [from_digits(form + added_digits, base.table) for form in forms]


def with_fewer_fillers(written: str) -> list[str]:
    """Return some digits, and then the same with one final zero less at a time: 500, 50, 5."""
    forms = [written]
    while len(written) > 1 and written.endswith("0"):
        written = written[:-1]
        forms.append(written)
    return forms


def choose_result(candidates: list[Notation], evidence: list[Notation]) -> Notation | None:
    """Return the candidate that the evidence supports, or else the first candidate, or None if there is none.

    The numbers in `evidence` are tried in order. A number supports the candidate that it equals, or else one
    that it begins with, or else one that it begins with once the candidate's fillers are dropped. So of
    500.9 and 509, the evidence 509.4 chooses 509.
    """
    for number in evidence:
        wanted = digits(number.start)
        for candidate in candidates:
            if wanted == digits(candidate.start):
                return candidate
        for candidate in candidates:
            if wanted.startswith(digits(candidate.start)):
                return candidate
        for candidate in candidates:
            if wanted.startswith(significant(candidate.start)):
                return candidate
    return candidates[0] if candidates else None


def parent(number: Notation) -> Notation | None:
    """Return the next broader number that the notation shows, or None at the top.

    599.09            599            the last digit goes, and any zeros that it leaves at the end
    510               500
    420-490           400            a span is under the digits that its ends share
    T2--454           T2--45
    616.1-616.9:06    616.1-616.9    the top of an add table is under the number where the table is
    """
    if not _DIGITS_AND_POINTS.fullmatch(number.start):
        return None
    broader = _broader_digits(number)
    without_zeros = broader.rstrip("0")
    if number.sequence:
        return number._replace(start=without_zeros, end="") if without_zeros else parse(number.host)
    if number.table:
        return from_digits(without_zeros, number.table) if without_zeros else None
    if not broader:
        return None
    broader_number = from_digits(broader)
    return broader_number if broader_number != number else None


def _broader_digits(number: Notation) -> str:
    start = digits(number.start)
    if number.end:
        return os.path.commonprefix([start, digits(number.end)])  # noqa: RUF071
    meaningful = start.rstrip("0")
    if not meaningful:
        # WebDewey has 00 under 0, while 000 is at the top.
        meaningful = start[: len(start) % DIGITS_BEFORE_POINT]
    return meaningful[:-1]


def ancestors(number: Notation) -> list[Notation]:
    """Return the broader numbers, the nearest first: for 599.09 they are 599, 590 and 500."""
    found = []
    broader = parent(number)
    while broader:
        found.append(broader)
        broader = parent(broader)
    return found


def beginnings(span: Notation) -> list[str]:
    """Return how the labels of the numbers under a span begin, so that they can be found by their prefixes.

    420-490 gives `42`, `43` and so on to `49`. 610-612 gives `610.`, `611.` and `612.`.
    """
    if span.table:
        prefixes = _covering_prefixes(digits(span.start), digits(span.end))
        return [f"T{span.table}--{prefix}" for prefix in prefixes]
    prefixes = _covering_prefixes(significant(span.start) or "0", significant(span.end) or "0")
    return [_with_point(prefix) for prefix in prefixes]


def _with_point(prefix: str) -> str:
    if len(prefix) < DIGITS_BEFORE_POINT:
        return prefix
    return f"{prefix[:DIGITS_BEFORE_POINT]}.{prefix[DIGITS_BEFORE_POINT:]}"


def _covering_prefixes(first: str, last: str) -> list[str]:
    """Return the fewest prefixes that cover the digits from `first` through all that begin with `last`.

    An empty bound is no bound. From 18 to 31 the prefixes are 18, 19, 2, 30 and 31: a first digit that lies
    between the bounds is covered whole, and only those at the bounds need more digits.
    """
    if not first.strip("0") and not last:
        return [""]
    lowest = int(first[:1] or "0")
    highest = int(last[:1] or "9")
    prefixes = []
    for digit in range(lowest, highest + 1):
        lower_bound = first[1:] if digit == lowest else ""
        upper_bound = last[1:] if digit == highest else ""
        prefixes += [f"{digit}{tail}" for tail in _covering_prefixes(lower_bound, upper_bound)]
    return prefixes
