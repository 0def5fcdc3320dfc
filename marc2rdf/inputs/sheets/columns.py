"""Which row of a sheet is its heading, and which column holds what."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from marc2rdf.errors import NotMarcError, OptionError
from marc2rdf.inputs.sheets.rows import SheetRow
from marc2rdf.marc.record import WITHOUT_MARKS
from marc2rdf.numbers import sudoc

_NO = "(?:number|num|no|nr)s?"
# For each role, the headings that name it, the surest first. They are matched without case, spaces or marks.
_HEADINGS = {
    "number": (
        rf"(?:su(?:pt?of)?docs?|superintendentofdocuments|gov(?:t|ernment)?doc(?:ument)?s?)(?:call|class|classification|stem)?(?:{_NO})?|086a?",
        rf"(?:item|permanent|display|local)?(?:call(?:{_NO})?|shelfmark)|cote|signatur",
        r".*sudoc.*|.*call(?:number|no).*",
    ),
    "id": (
        rf"id|identifier|001|(?:record|bib|bibrecord|control|system|sys|mms|cgp)(?:id|{_NO})?|recordbiblio",
        rf"oclc(?:{_NO})?",
        "(?:item)?barcode",
    ),
    "title": ("title|245a?|titel|titre", ".*title"),
    "notation": (rf"notation|(?:ddc|dewey)(?:notation|class|{_NO})?|class(?:{_NO})?|indice", rf"{_NO}|code"),
    "caption": ("caption|(?:pref)?label|heading|(?:klassen)?benennung|libelle|intitule", "description|name"),
}
_ANY_HEADING = re.compile("|".join(pattern for patterns in _HEADINGS.values() for pattern in patterns))
_HOW_TO_CHOOSE = (
    'choose with --columns "number=HEADING" for call numbers, or with --columns "notation=HEADING" '
    '--columns "caption=HEADING" for classes'
)


class Columns(NamedTuple):
    """Where a sheet's rows start, and its columns by role."""

    first_row: int
    by_role: dict[str, int]
    heading: SheetRow | None = None

    @property
    def says_sudoc(self) -> bool:
        """Whether every number is a SuDoc number, and not only those that look like one."""
        name = _key(self.heading.cell(self.by_role["number"])) if self.heading else "sudoc"
        return "sudoc" in name or bool(re.fullmatch(_HEADINGS["number"][0], name))


def is_heading(cell: str) -> bool:
    """Tell whether a cell is a usual name of a column."""
    return len(cell) < 40 and not cell.strip().isdigit() and bool(_ANY_HEADING.fullmatch(_key(cell)))


def chosen_columns(choices: Iterable[str]) -> dict[str, str]:
    """Read what the user has said, as `ROLE=HEADING`."""
    chosen = {}
    between = re.compile(rf",\s*(?=(?:{'|'.join(_HEADINGS)})=)")
    for choice in (part for each in choices for part in between.split(each)):
        role, _, heading = choice.partition("=")
        if role not in _HEADINGS or not heading.strip():
            raise OptionError(
                f"the column {choice!r} is not ROLE=HEADING; the roles are {', '.join(_HEADINGS)}"
            )
        chosen[role] = heading.strip()
    return chosen


def find_columns(top: list[SheetRow], chosen: dict[str, str]) -> Columns:
    """Go by the user's choice, then by the usual headings, then by a column that holds SuDoc numbers."""
    if not top:
        raise NotMarcError("it is empty")
    start = next((at for at, row in enumerate(top) if any(map(sudoc.resembles, row.cells))), len(top))
    # A title such as "SuDoc weeding list" may stand above the heading, which has more of the names.
    candidates = [row for row in top[: start + 3] if not any(map(sudoc.resembles, row.cells))]
    for row in sorted(candidates, key=_merit_as_heading, reverse=True):
        by_role = _by_heading(row, chosen)
        numbers = [each.cell(by_role.get("number")) for each in top[start:]]
        if by_role and (len(row.cells) > 1 or not numbers or any(map(sudoc.resembles, numbers))):
            return Columns(row.number + 1, by_role, row)
    if chosen and all(name.isdecimal() for name in chosen.values()):
        by_role = {role: int(name) - 1 for role, name in chosen.items()}
        if "number" in by_role or {"notation", "caption"} <= by_role.keys():
            return Columns(top[0].number, by_role)
    if "number" not in chosen and (columns := _by_content(top, start, chosen)):
        return columns
    widest = max(top[:5], key=lambda row: len(row.cells))
    if len(widest.cells) == 1 and not chosen:
        raise NotMarcError("it seems to be plain text without MARC fields or SuDoc numbers")
    raise NotMarcError(f"it seems to be a table, with the columns {_listed(widest.cells)}; {_HOW_TO_CHOOSE}")


def _merit_as_heading(row: SheetRow) -> tuple[int, int, int]:
    names = [cell for cell in row.cells if is_heading(cell)]
    return (
        len(names),
        len(row.cells),
        sum(bool(re.fullmatch(_HEADINGS["number"][0], _key(name))) for name in names),
    )


def _by_content(top: list[SheetRow], start: int, chosen: dict[str, str]) -> Columns | None:
    rows = top[start:]
    width = max((len(row.cells) for row in rows), default=0)
    holding = [
        at for at in range(width) if sum(sudoc.resembles(row.cell(at)) for row in rows) * 2 >= len(rows)
    ]
    if len(holding) != 1 or start > len(rows) + 2:
        return None
    # A number with a slip in it may come before the first that is sound.
    while start and re.match(r"[A-Za-z]{1,4}\W?[0-9]\S*[.:/]", top[start - 1].cell(holding[0])):
        start -= 1
    others = _named(top[start - 1], ("id", "title"), chosen) if start and width > 1 else {}
    return Columns(top[start].number, others | {"number": holding[0]})


def _by_heading(row: SheetRow, chosen: dict[str, str]) -> dict[str, int]:
    if any(_chosen(row, name) is None for name in chosen.values()):
        return {}
    if "notation" not in chosen and "number" in (works := _named(row, ("number", "id", "title"), chosen)):
        return works if _is_named(row, chosen, "number") else {}
    classes = _named(row, ("notation", "caption"), chosen)
    return classes if len(classes) == 2 and _is_named(row, chosen, "notation") else {}


def _is_named(row: SheetRow, chosen: dict[str, str], role: str) -> bool:
    """A column that is chosen by its place does not show that a row is the heading."""
    return not chosen.get(role, "").isdigit() or not any(map(str.isdigit, row.cell(int(chosen[role]) - 1)))


def _named(row: SheetRow, roles: tuple[str, ...], chosen: dict[str, str]) -> dict[str, int]:
    found = {role: at for role in roles if role in chosen and (at := _chosen(row, chosen[role])) is not None}
    keys = [_key(cell) if len(cell) < 40 else "" for cell in row.cells]
    for role in roles:
        for pattern in _HEADINGS[role] if role not in found else ():
            fitting = [
                at for at, key in enumerate(keys) if re.fullmatch(pattern, key) and at not in found.values()
            ]
            if len(fitting) > 1 and role == roles[0]:
                names = _listed([row.cells[at] for at in fitting])
                raise NotMarcError(
                    f"it is a table in which each of {names} may be the {role}; {_HOW_TO_CHOOSE}"
                )
            if fitting:
                found[role] = fitting[0]
                break
    return found


def _chosen(row: SheetRow, name: str) -> int | None:
    named = (at for at, cell in enumerate(row.cells) if cell.casefold() == name.casefold())
    return next(named, int(name) - 1 if name.isdecimal() and 0 < int(name) <= len(row.cells) else None)


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFD", heading.translate(WITHOUT_MARKS).casefold()))


def _listed(cells: list[str]) -> str:
    return ", ".join(repr(cell[:40]) for cell in cells[:20])
