"""The heading of a query file: the comments at its top, which are all that Python knows of the query.

    # Which government documents are there?                     the title, on one line
    #
    # A row for each 086 $a.                                    the description, on one line or more
    #
    # Parameters (any remark):                                  or "# Parameters: none"
    #   stem: a SuDoc number through its colon                  a name, and its meaning for users
    #
    # Example: marc2rdf query documents examples -p stem=A1.1   a command that gives rows
    #
    # Fields: 086                                               optional: the tags that it asks about
    #
    # For marc2rdf:                                             optional: the declarations
    #   parameter stem: sudoc-stem
    #   index selects: shelved-numbers
    #   index replaces: stem
    #   index pages: yes
    #   hint: unnamed-offices ?office ?office_name

The declarations are:

- `parameter NAME: KIND` gives a parameter's `ValueKind`. Every parameter needs one. Only `notation` may be the
  kind of several parameters.
- `index selects: SELECTION` names the `Selection` by which a store's index finds the nodes to start from.
- `index replaces: NAME ...` names the parameters whose lines stay off when the index has selected the nodes,
  because those lines would only find the same nodes again, more slowly.
- `index pages: yes` promises one row for each selected node, in the index's order. A web page then asks for
  the rows of its own nodes alone.
- `hint: CHECK [?COLUMN ...]` asks for a `Check` of the data, which may add a note to the answer. It may repeat.

Below the heading, an indented comment that starts with a parameter's name is a line of the query that is
switched off. Giving the parameter switches the line on, and puts the real values in place of the example,
which is either a `VALUES` block or a list in brackets after `IN`, `>=`, `<=` or a comma.

        # stem: VALUES ?stem { "A 13.28:" } ?node mc:stem ?stem .
        # office: FILTER (?office IN ("A 13"))
        # index: VALUES ?node { <http://example.org/forest-map#086-1-a1> }

Three marks name no parameter, and marc2rdf works out their values:

- `index` takes the nodes that the index has selected.
- `lookup` takes the agencies that the parameters confine the answer to. It only saves time.
- `series` takes the place of the office's line when a body within an office is asked for. Its value is a
  regular expression (see `parameters.series_pattern`).

So the file is plain SPARQL that runs unchanged in any store, and its variables can have any names. A heading
without declarations gets them from `compat`.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple, TypeVar

from marc2rdf.errors import QueryError
from marc2rdf.sparql import syntax
from marc2rdf.sparql.index import Selection
from marc2rdf.sparql.kinds import ValueKind

INDEX_MARK = "index"
LOOKUP_MARK = "lookup"
SERIES_MARK = "series"
SWITCHED_LINE = re.compile(r"^(?P<indent> +)# (?P<mark>\w+): (?P<pattern>.+)$", re.MULTILINE)

_HEADING = re.compile(
    r"# (?P<title>.+)\n#\n"
    r"# (?P<description>.+(?:\n# .+)*)\n#\n"
    r"# Parameters(?P<parameters>.+(?:\n# .+)*)\n#\n"
    r"# Example: (?P<example>.+)"
    r"(?:\n#\n# Fields: (?P<fields>.+))?"
)
_PARAMETER = re.compile(r"^#   (\w+): (.+)$", re.MULTILINE)
# The declarations reach to the first line that is not an indented comment.
_DECLARATIONS = re.compile(r"^# For marc2rdf: *(?P<lines>(?:\n# .+)*)$", re.MULTILINE)
_Member = TypeVar("_Member", bound=Enum)


class Heading(NamedTuple):
    """The part of a heading that is meant for users."""

    title: str
    description: str
    parameters: dict[str, str]
    example: str
    fields: tuple[str, ...]


class Check(Enum):
    """Something that the data may lack for a question, under the name that a `hint` gives it."""

    UNSCHEMED = "unschemed-numbers"
    """The question counts only SuDoc numbers, so it leaves out the numbers that have no scheme."""
    UNSCHEMED_IF_NARROWED = "unschemed-numbers-if-narrowed"
    """The same, for a question that lists every scheme unless it is given a parameter."""
    NO_DEWEY_NUMBERS = "no-dewey-numbers"
    """The answer may be empty because the records were read without --all-dewey."""
    MISSING_PARTS = "missing-parts"
    """Version 1.0 stored Dewey numbers without their parts."""
    UNNAMED_OFFICES = "unnamed-offices"
    """Version 1.0 stored no names of offices. It takes two columns: an office's symbol, and its name."""
    MISSING_LINKS = "missing-links"
    """Versions 1.0 and 1.1 stored no links. It takes four columns: a record's id, OCLC number, year and address."""


_COLUMN_COUNTS = {Check.UNNAMED_OFFICES: 2, Check.MISSING_LINKS: 4}


class Hint(NamedTuple):
    """A check that a question asks for, with the columns of the answer that the check reads."""

    check: Check
    columns: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Declarations:
    """The part of a heading that is meant for marc2rdf. The module's docstring explains each member."""

    kinds: Mapping[str, ValueKind]
    hints: tuple[Hint, ...] = ()
    index_selects: Selection | None = None
    index_replaces: tuple[str, ...] = ()
    index_pages: bool = False


def read_heading(name: str, text: str) -> Heading | None:
    """Return the heading of a query, or None if it has none, as most users' own queries do.

    A query with declarations is meant to have a heading, so a heading that cannot be read is then an error.
    """
    match = _HEADING.match(text)
    if match is None:
        if _DECLARATIONS.search(text):
            raise missing_heading(name)
        return None
    return Heading(
        title=match["title"],
        description=match["description"].replace("\n# ", " "),
        parameters=dict(_PARAMETER.findall(match["parameters"])),
        example=match["example"],
        fields=tuple((match["fields"] or "").split()),
    )


def missing_heading(name: str) -> QueryError:
    """Return the error for a query that must have a heading and has none in the right form."""
    return QueryError(
        f"{name}: faulty heading: it must start with a title, a description, 'Parameters' and 'Example:', "
        "with a line of just '#' between them"
    )


def read_declarations(name: str, text: str, parameters: Collection[str]) -> Declarations | None:
    """Return a query's declarations, or None if it has none. Raise `QueryError` if they do not fit the query."""
    match = _DECLARATIONS.search(text)
    if match is None:
        return None
    try:
        declarations = _parse_declarations(match["lines"].splitlines()[1:])
        _check_parameters(declarations, parameters)
        _check_columns(declarations.hints, text)
    except ValueError as error:
        raise QueryError(f"{name}: faulty heading: {error}") from None
    return declarations


def _parse_declarations(lines: list[str]) -> Declarations:
    kinds: dict[str, ValueKind] = {}
    hints: list[Hint] = []
    selection = None
    replaced: list[str] = []
    has_pages = False
    for line in lines:
        declaration = line.removeprefix("#").strip()
        key, _, value = declaration.partition(":")
        match key.split(), value.split():
            case ["parameter", parameter], [kind]:
                kinds[parameter] = _member_named(ValueKind, kind)
            case ["hint"], [check, *variables]:
                hints.append(_parse_hint(check, variables))
            case ["index", "selects"], [selection_name]:
                selection = _member_named(Selection, selection_name)
            case ["index", "replaces"], names:
                replaced += names
            case ["index", "pages"], ["yes"]:
                has_pages = True
            case _:
                raise ValueError(f"{declaration!r} is not a declaration")
    if selection is None and (replaced or has_pages):
        raise ValueError("'index replaces' and 'index pages' need 'index selects'")
    return Declarations(
        kinds=kinds,
        hints=tuple(hints),
        index_selects=selection,
        index_replaces=tuple(replaced),
        index_pages=has_pages,
    )


def _parse_hint(check_name: str, variables: list[str]) -> Hint:
    check = _member_named(Check, check_name)
    column_count = _COLUMN_COUNTS.get(check, 0)
    if len(variables) != column_count:
        raise ValueError(f"the hint {check_name} takes {column_count} columns, not {len(variables)}")
    return Hint(check, tuple(variable.removeprefix("?") for variable in variables))


def _member_named(enumeration: type[_Member], name: str) -> _Member:
    try:
        return enumeration(name)
    except ValueError:
        known = ", ".join(member.value for member in enumeration)
        raise ValueError(f"{name!r} is not one of {known}") from None


def _check_parameters(declarations: Declarations, parameters: Collection[str]) -> None:
    """Check that the declarations speak of exactly the parameters that users are told of."""
    for parameter in parameters:
        if parameter not in declarations.kinds:
            raise ValueError(f"the line 'parameter {parameter}: KIND' is missing")
    for parameter in (*declarations.kinds, *declarations.index_replaces):
        if parameter not in parameters:
            raise ValueError(f"{parameter!r} is not listed under 'Parameters'")
    kinds = list(declarations.kinds.values())
    for kind in kinds:
        if kind is not ValueKind.NOTATION and kinds.count(kind) > 1:
            raise ValueError(f"only one parameter can be of the kind {kind.value}")


def _check_columns(hints: tuple[Hint, ...], text: str) -> None:
    for hint in hints:
        for column in hint.columns:
            if column not in syntax.variables_of(text):
                raise ValueError(f"the query has no variable ?{column}")
