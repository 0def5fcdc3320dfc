"""The little that must be known of a query's text without running it.

This is no parser. It splits a query into tokens just well enough that a word inside a comment, a string or an
IRI is never taken for a keyword or a variable. Whether a query is valid is for the store to say.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode, Store

from marc2rdf.errors import QueryError
from marc2rdf.rdf.iris import is_iri

_TOKEN = re.compile(
    r"""
      \#[^\r\n]*                                                # a comment
    | <[^\s<>"{}|^`\\]*>                                        # an IRI
    | \"\"\"(?:\\.|[^\\])*?\"\"\" | '''(?:\\.|[^\\])*?'''       # a long string
    | "(?:\\.|[^"\\\n])*" | '(?:\\.|[^'\\\n])*'                 # a short string
    | [?$]\w+                                                   # a variable
    | [\w.-]*:(?:\\.|[\w:%.-])*                                 # a prefixed name
    | \w+                                                       # a keyword or a number
    | [{}()]                                                    # a bracket
    """,
    re.VERBOSE | re.DOTALL,
)
_QUERY_FORMS = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")
_UPDATE_FORMS = ("INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY", "WITH")
_PREFIX = re.compile(r"[\w.-]*:")
_BLANK_NODE_PREFIX = "_:"
_CODE_POINT_ESCAPE = re.compile(r"\\u([0-9A-Fa-f]{4})|\\U000([0-9A-Fa-f]{5})")
_SERVICE = re.compile(r"(servic)e", re.IGNORECASE)
_OXIGRAPH_COMPLAINT = re.compile(r"error at (?P<line>\d+):(?P<column>\d+): (?P<expected>.*)", re.DOTALL)
_MAX_QUOTED_CHARACTERS = 100
# A query ends at most in `LIMIT n OFFSET m`.
_MAX_SLICE_TOKENS = 4


class QueryPart(NamedTuple):
    """A stretch of a query's text, and where it lies."""

    text: str
    start: int
    end: int


def form_of(query: str) -> tuple[str, int]:
    """Return the keyword that follows the prefixes, such as SELECT, and its position; or ("", 0) without one."""
    for token in _tokens(query):
        word = token[0].upper()
        if word in _QUERY_FORMS or word in _UPDATE_FORMS:
            return word, token.start()
    return "", 0


def gives_graph(query: str) -> bool:
    """Tell whether a query's answer is triples."""
    keyword, _ = form_of(query)
    return keyword in ("CONSTRUCT", "DESCRIBE")


def has_limit(query: str, rows: int) -> bool:
    """Tell whether a query itself ends in a LIMIT of exactly `rows`."""
    words = [token[0].upper() for token in _tokens(query)]
    return ("LIMIT", str(rows)) in pairwise(words[-_MAX_SLICE_TOKENS:])


def variables_of(query: str) -> set[str]:
    """Return the names of a query's variables, without their ? or $."""
    return set(variables_in_order(query))


def variables_in_order(text: str) -> list[str]:
    """Return the name of each variable in a query or a part of one, as often as it occurs."""
    return [token[0][1:] for token in _tokens(text) if token[0].startswith(("?", "$"))]


def outer_parts(query: str) -> list[QueryPart]:
    """Return the tokens that are in no brackets, with each outermost pair of brackets as one part.

    `SELECT (1 AS ?one) { ?s ?p ?o } LIMIT 5` has five parts.
    """
    parts = []
    depth = 0
    start = 0
    for token in _tokens(query):
        if depth == 0:
            start = token.start()
        if token[0] in ("{", "("):
            depth += 1
        elif token[0] in ("}", ")"):
            depth -= 1
        if depth == 0:
            parts.append(QueryPart(query[start : token.end()], start, token.end()))
    return parts


def syntax_error(query: str, name: str, error: SyntaxError) -> QueryError:
    """Return the error to raise for a query that Oxigraph cannot parse.

    Oxigraph's list of what it expected is too long to help, so the message quotes the faulty line instead.
    """
    keyword, _ = form_of(query)
    if keyword in _UPDATE_FORMS:
        return QueryError(f"{name}: this is an update, and only queries can be run")
    complaint = _OXIGRAPH_COMPLAINT.match(str(error))
    if not complaint:
        return QueryError(f"{name}: syntax error: {error}")
    line_number = int(complaint["line"])
    problem = f"syntax error at line {line_number}, column {complaint['column']}"
    if "Prefix not found" in complaint["expected"] and _has_undeclared_prefix(query):
        problem += "; a prefix is not declared"
    lines = [*query.split("\n"), ""]  # The fault may lie just past the end.
    faulty_line = lines[line_number - 1].strip()[:_MAX_QUOTED_CHARACTERS]
    return QueryError(f"{name}: {problem}: {faulty_line}")


def values(variable: str, terms: Iterable[Literal | NamedNode]) -> str:
    """Return a VALUES block, which is the one way to bind a variable that every store understands."""
    return f"VALUES ?{variable} {{ {' '.join(map(str, terms))} }}"


def bind(query: str, name: str, parameters: Mapping[str, str]) -> str:
    """Return a query without a heading with some of its variables bound.

    A value in angle brackets is an IRI, and any other is text. With `{"id": "12"}`, `SELECT * { ?s ?p ?id }`
    becomes `SELECT * { VALUES ?id { "12" }  ?s ?p ?id }`.
    """
    if not parameters:
        return query
    variables = variables_of(query)
    blocks = []
    for variable, value in parameters.items():
        if variable not in variables:
            known = ", ".join(sorted(variables)) or "none"
            raise QueryError(f"{name} has no variable ?{variable}; it has {known}")
        blocks.append(values(variable, [_term_for(value)]))
    position = _start_of_pattern(query, name)
    return f"{query[:position]} {' '.join(blocks)} {query[position:]}"


def calls_service(query: str) -> bool:
    """Tell whether a query could contact another host.

    Oxigraph's own parser decides, so no spelling can slip by: with the word misspelt everywhere, the query
    still parses only if the word was never the keyword.
    """
    unescaped = _CODE_POINT_ESCAPE.sub(_unescape_letter, query)
    if not _SERVICE.search(unescaped):
        return False
    try:
        Store().query(_SERVICE.sub(r"\1z", unescaped))
    except SyntaxError:
        return True
    return False


def _unescape_letter(escape: re.Match[str]) -> str:
    """Return the letter that an escape stands for. Any other character stays escaped, as it may be a quote."""
    character = chr(int(escape[1] or escape[2], 16))
    return character if character.isalpha() else escape[0]


def _term_for(value: str) -> Literal | NamedNode:
    if value.startswith("<") and value.endswith(">") and is_iri(value[1:-1]):
        return NamedNode(value[1:-1])
    return Literal(value)


def _tokens(query: str) -> Iterator[re.Match[str]]:
    """Yield a query's tokens, without its comments."""
    return (token for token in _TOKEN.finditer(query) if not token[0].startswith("#"))


def _has_undeclared_prefix(query: str) -> bool:
    words = [token[0] for token in _tokens(query)]
    declared = {prefix for word, prefix in pairwise(words) if word.upper() == "PREFIX"}
    used = {match[0] for match in map(_PREFIX.match, words) if match}
    return bool(used - declared - {_BLANK_NODE_PREFIX})


def _start_of_pattern(query: str, name: str) -> int:
    """Return the position just inside the outermost pattern, where a binding is seen by its filters too."""
    keyword, start = form_of(query)
    # The first braces of CONSTRUCT hold its template, and the second its pattern.
    expects_template = keyword == "CONSTRUCT"
    depth = 0
    for token in _tokens(query[start:]):
        word = token[0].upper()
        if depth == 0 and word == "WHERE" and expects_template:
            break  # The short form, CONSTRUCT WHERE, allows nothing but triples.
        if depth == 0 and word == "{":
            if not expects_template:
                return start + token.end()
            expects_template = False
        if word in ("{", "("):
            depth += 1
        elif word in ("}", ")"):
            depth -= 1
    raise QueryError(f"{name}: parameters need a query with a WHERE pattern of its own")
