"""The answer to a query, and the formats that it can be written in."""

import itertools
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, TYPE_CHECKING, Any, Protocol

from pyoxigraph import BlankNode, Literal, NamedNode, QueryBoolean, QuerySolutions, Triple

from marc2rdf.errors import OptionError, ServerError
from marc2rdf.files.outputs import Output, open_output
from marc2rdf.files.suffixes import choose_format
from marc2rdf.files.tables import write_table
from marc2rdf.rdf import syntaxes
from marc2rdf.rdf.terms import XSD
from marc2rdf.rows import Rows, Value
from marc2rdf.sparql.long_answers import kept_rows

if TYPE_CHECKING:
    import rdflib

_TABLE_FORMAT_BY_SUFFIX = {"table": "table", "csv": "csv", "tsv": "tsv", "xlsx": "xlsx"}
# QLever gives every whole number the type xsd:int.
_WHOLE_NUMBER_TYPES = {NamedNode(XSD.iri + name) for name in ("integer", "int", "long")}
_XSD_STRING = NamedNode(f"{XSD.iri}string")
TRIPLE_COLUMNS = ("subject", "predicate", "object")
_TRIPLES_IN_A_CHUNK = 10_000


class Answer(Rows):
    """The result of a query, as a sequence of rows. Each row is a dictionary by column.

    SELECT gives its own columns. CONSTRUCT and DESCRIBE give a row for each triple. ASK gives one row, and sets
    `boolean`. An answer is true if it has rows, or if the answer to ASK is yes. The rows of a long answer
    are kept in a temporary file, and read as they are needed.

        answer = marc2rdf.query("documents", "examples", parameters={"agency": "A"})
        answer[0]["number"]  # "A 1.1:"
        answer.write("shelf.xlsx")
    """

    boolean: bool | None
    """The answer to ASK; otherwise None."""
    notes: list[str]
    """What the answer leaves out, or the likely reason why it is empty."""

    def __init__(
        self, columns: Sequence[str], terms: Sequence[tuple[Any, ...]], boolean: bool | None, is_graph: bool
    ) -> None:
        super().__init__(columns, terms, _cells)
        self.boolean = boolean
        self.notes = []
        self._is_graph = is_graph

    def __bool__(self) -> bool:
        if self.boolean is not None:
            return self.boolean
        return len(self) > 0

    def index(self, value: object, start: int = 0, stop: int | None = None) -> int:
        """Return the position of the first row that equals `value`, as a list does, or raise `ValueError`."""
        for position in range(len(self))[start:stop]:
            if self[position] == value:
                return position
        raise ValueError(f"{value!r} is not a row of the answer")

    def count(self, value: object) -> int:
        """Return how many rows equal `value`."""
        return sum(row == value for row in self)

    def to_graph(self) -> "rdflib.Graph":
        """Return the answer to CONSTRUCT or DESCRIBE as an rdflib graph."""
        import rdflib

        return rdflib.Graph().parse(data=b"".join(self._ntriples()), format="nt")

    def write(self, output: Output, format: str | None = None) -> None:
        """Write the answer to a path or a binary stream.

        Rows can be written as table, csv, tsv, xlsx or json (SPARQL results), and triples also in any RDF syntax.
        Without `format`, the suffix of the file decides.
        """
        format = self._choose_format(format, output)
        with open_output(output) as stream:
            if format in syntaxes.SYNTAXES:
                syntaxes.write(self._ntriples(), stream, format)
            elif format == "json":
                self._write_json(stream)
            elif format == "table" and self.boolean is not None:
                stream.write(b"true\n" if self.boolean else b"false\n")
            else:
                write_table(stream, format, self.columns, map(_cells, self._items))

    def _choose_format(self, format: str | None, output: Output) -> str:
        if not self._is_graph:
            return choose_format(format, output, _TABLE_FORMAT_BY_SUFFIX | {"json": "json"}, "table")
        if format == "json":  # For triples, JSON means JSON-LD.
            format = "jsonld"
        return choose_format(format, output, _TABLE_FORMAT_BY_SUFFIX | syntaxes.SYNTAX_BY_SUFFIX, "ttl")

    def _part(self, items: Sequence[Any]) -> "Answer":
        part = Answer(self.columns, items, self.boolean, self._is_graph)
        part.notes = self.notes
        return part

    def _remarks(self) -> list[str]:
        return super()._remarks() + self.notes

    def _ntriples(self) -> Iterator[bytes]:
        if not self._is_graph:
            raise OptionError("only the answer to CONSTRUCT or DESCRIBE is a graph")
        return ntriples_in_chunks(Triple(*terms) for terms in self._items)

    def _write_json(self, stream: IO[bytes]) -> None:
        """Write the answer in the SPARQL 1.1 Query Results JSON Format, a row at a time."""
        if self.boolean is not None:
            stream.write(_as_json({"head": {}, "boolean": self.boolean}) + b"\n")
            return
        stream.write(b'{"head": ' + _as_json({"vars": self.columns}) + b', "results": {"bindings": [')
        separator = b""
        for terms in self._items:
            row = zip(self.columns, terms, strict=True)
            binding = {column: _json_term(term) for column, term in row if term is not None}
            stream.write(separator + _as_json(binding))
            separator = b", "
        stream.write(b"]}}\n")


# Polars takes only a `Sequence` as rows. `Rows` itself is not registered, because a failed report is false, and
# Polars would take it for an empty one.
Sequence.register(Answer)


class CutShortError(ServerError):
    """An answer is longer than a server will send."""


class Queryable(Protocol):
    """A graph that answers SPARQL: the embedded store, or an endpoint."""

    def query(self, text: str, name: str = ...) -> Answer:
        """Run a query and return its whole answer. `name` is what an error message calls the query."""


def has_match(data: Queryable, pattern: str) -> bool:
    """Tell whether a graph pattern, which must bind `?node`, matches anything."""
    return bool(data.query(f"SELECT ?node WHERE {{ {pattern} }} LIMIT 1"))


def terms_of(answer: Answer) -> list[tuple[Any, ...]]:
    """Return an answer's rows as Oxigraph's terms, which keep their datatypes and languages."""
    return list(answer._items)


def answer_of(result: QuerySolutions | QueryBoolean | bool | Iterable[Triple]) -> Answer:
    """Read the whole of a result that Oxigraph has worked out or parsed."""
    if isinstance(result, QueryBoolean | bool):
        boolean = bool(result)
        return Answer(["answer"], [(Literal(boolean),)], boolean=boolean, is_graph=False)
    if isinstance(result, QuerySolutions):
        return Answer(_columns_of(result), kept_rows(map(tuple, result)), boolean=None, is_graph=False)
    distinct_triples = list(dict.fromkeys(map(tuple, result)))
    return Answer(TRIPLE_COLUMNS, distinct_triples, boolean=None, is_graph=True)


def write_solutions(solutions: QuerySolutions, stream: IO[bytes], format: str) -> None:
    """Write the rows of a SELECT as csv or xlsx as they come, without keeping them."""
    write_table(stream, format, _columns_of(solutions), map(_cells, solutions))


def ntriples_in_chunks(triples: Iterable[Triple]) -> Iterator[bytes]:
    """Yield triples as N-Triples, some thousands at a time."""
    remaining = iter(triples)
    while chunk := syntaxes.as_ntriples(itertools.islice(remaining, _TRIPLES_IN_A_CHUNK)):
        yield chunk


def _columns_of(solutions: QuerySolutions) -> list[str]:
    return [variable.value for variable in solutions.variables]


def _cells(terms: Iterable[Any]) -> list[Value]:
    return list(map(_cell, terms))


def _cell(term: Any) -> Value:
    """Return a term as a table shows it: an int for a whole number, None for no value, and otherwise text."""
    if term is None:
        return None
    if not isinstance(term, Literal | NamedNode):
        return str(term)
    text = term.value
    # The digits are tested first, because asking for the datatype makes an object.
    if (
        text.removeprefix("-").isdecimal()
        and isinstance(term, Literal)
        and term.datatype in _WHOLE_NUMBER_TYPES
    ):
        return int(text)
    return text


def _as_json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False).encode()


def _json_term(term: Any) -> dict[str, object]:
    if isinstance(term, Triple):
        return {"type": "triple", "value": dict(zip(TRIPLE_COLUMNS, map(_json_term, term), strict=True))}
    if isinstance(term, BlankNode):
        return {"type": "bnode", "value": term.value}
    if not isinstance(term, Literal):
        return {"type": "uri", "value": term.value}
    literal: dict[str, object] = {"type": "literal", "value": term.value}
    if term.language:
        literal["xml:lang"] = term.language
    elif term.datatype != _XSD_STRING:
        literal["datatype"] = term.datatype.value
    return literal
