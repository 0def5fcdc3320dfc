"""The little that must be known of a query's text without running it."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from pyoxigraph import Literal, NamedNode, Store

from marc2rdf.errors import QueryError
from marc2rdf.rdf.iris import is_iri

_TOKEN = re.compile(
    r"""\#[^\r\n]* | <[^\s<>"{}|^`\\]*> | \"\"\"(?:\\.|[^\\])*?\"\"\" | '''(?:\\.|[^\\])*?'''
    | "(?:\\.|[^"\\\n])*" | '(?:\\.|[^'\\\n])*' | [?$]\w+ | [\w.-]*:(?:\\.|[\w:%.-])* | \w+ | [{}()]""",
    re.VERBOSE | re.DOTALL,
)
_FORMS = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")
_UPDATES = ("INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY", "WITH")
_ESCAPE = re.compile(r"\\u([0-9A-Fa-f]{4})|\\U000([0-9A-Fa-f]{5})")
_SERVICE = re.compile(r"(servic)e", re.IGNORECASE)


def form_of(query: str) -> tuple[str, int]:
    """Give the query's keyword, such as SELECT, and where it stands after the prologue."""
    found = (token for token in _tokens(query) if token[0].upper() in _FORMS + _UPDATES)
    token = next(found, None)
    return (token[0].upper(), token.start()) if token else ("", 0)


def gives_graph(query: str) -> bool:
    """Tell whether a query's answer is triples."""
    return form_of(query)[0] in ("CONSTRUCT", "DESCRIBE")


def has_limit(query: str, rows: int) -> bool:
    """Tell whether a query itself asks for just so many rows."""
    words = [token[0].upper() for token in _tokens(query)][-4:]
    return ("LIMIT", str(rows)) in pairwise(words)


def syntax_error(query: str, name: str, error: SyntaxError) -> QueryError:
    """Word Oxigraph's complaint about a query, whose own list of what it expected is too long to help."""
    if form_of(query)[0] in _UPDATES:
        return QueryError(f"{name}: this is an update, and only queries can be run")
    found = re.match(r"error at (\d+):(\d+): (.*)", str(error), re.DOTALL)
    if not found:
        return QueryError(f"{name}: syntax error: {error}")
    line, column = int(found[1]), int(found[2])
    source = [*query.split("\n"), ""][line - 1].strip()[:100]
    hint = (
        "; a prefix is not declared"
        if "Prefix not found" in found[3] and _has_undeclared_prefix(query)
        else ""
    )
    return QueryError(f"{name}: syntax error at line {line}, column {column}{hint}: {source}")


def values(variable: str, terms: Iterable[Literal | NamedNode]) -> str:
    """Bind a variable to RDF terms, in the one way that every store understands."""
    return f"VALUES ?{variable} {{ {' '.join(map(str, terms))} }}"


def bind(query: str, name: str, parameters: Mapping[str, str]) -> str:
    """Bind variables of a user's own query. A value in angle brackets is an IRI, and any other is text."""
    if not parameters:
        return query
    variables = sorted({token[0][1:] for token in _tokens(query) if token[0][0] in "?$"})
    bindings = ""
    for variable, value in parameters.items():
        if variable not in variables:
            raise QueryError(f"{name} has no variable ?{variable}; it has {', '.join(variables) or 'none'}")
        is_reference = value.startswith("<") and value.endswith(">") and is_iri(value[1:-1])
        bindings += " " + values(variable, [NamedNode(value[1:-1]) if is_reference else Literal(value)])
    at = _start_of_pattern(query, name)
    return f"{query[:at]}{bindings} {query[at:]}"


def calls_service(query: str) -> bool:
    """Tell whether a query could contact another host.

    Oxigraph's own parser decides, so no spelling can slip by: with the word misspelt everywhere, the query
    still parses only if the word was never the keyword.
    """
    unescaped = _ESCAPE.sub(
        lambda code: c if (c := chr(int(code[1] or code[2], 16))).isalpha() else code[0], query
    )
    if not _SERVICE.search(unescaped):
        return False
    try:
        Store().query(_SERVICE.sub(r"\1z", unescaped))
    except SyntaxError:
        return True
    return False


def _tokens(query: str) -> Iterator[re.Match[str]]:
    return (token for token in _TOKEN.finditer(query) if not token[0].startswith("#"))


def _has_undeclared_prefix(query: str) -> bool:
    words = [token[0] for token in _tokens(query)]
    declared = {after for word, after in pairwise(words) if word.upper() == "PREFIX"}
    used = {found[0] for word in words if (found := re.match(r"[\w.-]*:", word))}
    return bool(used - declared - {"_:"})


def _start_of_pattern(query: str, name: str) -> int:
    """Find the inside of the outermost pattern, where a binding is seen by its filters too."""
    keyword, start = form_of(query)
    templates = int(keyword == "CONSTRUCT")
    depth = 0
    for token in _tokens(query[start:]):
        if depth == 0 and token[0].upper() == "WHERE":
            if templates:
                break  # The short form of CONSTRUCT allows nothing but triples.
        elif depth == 0 and token[0] == "{":
            if not templates:
                return start + token.end()
            templates = 0
        depth += (token[0] in "{(") - (token[0] in "})")
    raise QueryError(f"{name}: parameters need a query with a WHERE pattern of its own")
