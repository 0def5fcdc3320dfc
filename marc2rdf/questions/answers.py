"""The answer to a query, and its formats."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, TYPE_CHECKING, Any, Protocol, TypeAlias, overload

from pyoxigraph import BlankNode, Literal, NamedNode, QueryBoolean, QuerySolutions, Triple

from marc2rdf.errors import OptionError, ServerError
from marc2rdf.files.outputs import Output, open_output
from marc2rdf.files.suffixes import choose_format
from marc2rdf.files.tables import write_aligned, write_table
from marc2rdf.rdf import syntaxes
from marc2rdf.rdf.terms import XSD

if TYPE_CHECKING:
    import rdflib

Value: TypeAlias = str | int | None
_TABLES = {"table": "table", "csv": "csv", "tsv": "tsv", "xlsx": "xlsx"}
_INTEGER, _STRING = NamedNode(f"{XSD.iri}integer"), NamedNode(f"{XSD.iri}string")
_TRIPLE_COLUMNS = ("subject", "predicate", "object")


class Answer:
    """Rows for SELECT, a row for each triple of CONSTRUCT and DESCRIBE, and true or false for ASK."""

    columns: list[str]
    boolean: bool | None
    """The answer to ASK; otherwise None."""
    notes: list[str]
    """What the answer leaves out, or the likely reason why it is empty."""

    def __init__(
        self, columns: Sequence[str], terms: list[tuple[Any, ...]], boolean: bool | None, is_graph: bool
    ) -> None:
        self.columns = list(columns)
        self.boolean, self.notes = boolean, []
        self._terms, self._is_graph = terms, is_graph

    def __len__(self) -> int:
        return len(self._terms)

    def __bool__(self) -> bool:
        return bool(self._terms) if self.boolean is None else self.boolean

    def __iter__(self) -> Iterator[dict[str, Value]]:
        """Give each row by column. A whole number is an int, an unbound value None, and the rest text."""
        return (dict(zip(self.columns, row, strict=True)) for row in self._rows())

    @overload
    def __getitem__(self, at: int) -> dict[str, Value]: ...

    @overload
    def __getitem__(self, at: slice) -> "Answer": ...

    def __getitem__(self, at: int | slice) -> "dict[str, Value] | Answer":
        """Give a row, or for a slice a shorter answer."""
        if not isinstance(at, slice):
            return dict(zip(self.columns, map(_value, self._terms[at]), strict=True))
        part = Answer(self.columns, self._terms[at], self.boolean, self._is_graph)
        part.notes = self.notes
        return part

    def to_graph(self) -> "rdflib.Graph":
        """Give the answer to CONSTRUCT or DESCRIBE as an rdflib graph."""
        import rdflib

        return rdflib.Graph().parse(data=self._ntriples(), format="nt")

    def write(self, output: Output, format: str | None = None) -> None:
        """Write as table, csv, tsv, xlsx or json, or triples as RDF. Without `format`, the name decides."""
        if self._is_graph:
            # For triples, JSON means JSON-LD.
            asked = "jsonld" if format == "json" else format
            name = choose_format(asked, output, _TABLES | syntaxes.SYNTAX_BY_SUFFIX, "ttl")
        else:
            name = choose_format(format, output, _TABLES | {"json": "json"}, "table")
        with open_output(output) as stream:
            if name in ("csv", "tsv", "xlsx"):
                write_table(stream, name, self.columns, self._rows())
            elif name in syntaxes.SYNTAXES:
                syntaxes.write([self._ntriples()], stream, name)
            elif name == "json":
                self._write_json(stream)
            elif self.boolean is not None:
                stream.write(b"true\n" if self.boolean else b"false\n")
            else:
                write_aligned(stream, self.columns, list(self._rows()))

    def _rows(self) -> Iterator[list[Value]]:
        return ([_value(term) for term in row] for row in self._terms)

    def _ntriples(self) -> bytes:
        if not self._is_graph:
            raise OptionError("only the answer to CONSTRUCT or DESCRIBE is a graph")
        return syntaxes.as_ntriples(Triple(*row) for row in self._terms)

    def _write_json(self, stream: IO[bytes]) -> None:
        document: dict[str, object] = {"head": {}, "boolean": self.boolean}
        if self.boolean is None:
            rows = (zip(self.columns, row, strict=True) for row in self._terms)
            bindings = [{name: _json(term) for name, term in row if term is not None} for row in rows]
            document = {"head": {"vars": self.columns}, "results": {"bindings": bindings}}
        stream.write(json.dumps(document, ensure_ascii=False).encode() + b"\n")


class CutShortError(ServerError):
    """An answer is longer than a server will send."""


class Queryable(Protocol):
    """An embedded store or an endpoint."""

    def query(self, text: str, name: str = ...) -> Answer: ...


def terms_of(answer: Answer) -> list[tuple[Any, ...]]:
    """Give an answer's rows as Oxigraph's terms."""
    return answer._terms


def answer_of(result: QuerySolutions | QueryBoolean | bool | Iterable[Triple]) -> Answer:
    """Read all of one of Oxigraph's results."""
    if isinstance(result, QueryBoolean | bool):
        return Answer(["answer"], [(Literal(bool(result)),)], bool(result), is_graph=False)
    if isinstance(result, QuerySolutions):
        return Answer(
            [each.value for each in result.variables], list(map(tuple, result)), None, is_graph=False
        )
    return Answer(_TRIPLE_COLUMNS, list(dict.fromkeys(map(tuple, result))), None, is_graph=True)


def write_solutions(solutions: QuerySolutions, stream: IO[bytes], format: str) -> None:
    """Write rows as csv or xlsx as they come, without keeping them."""
    columns = [each.value for each in solutions.variables]
    write_table(stream, format, columns, (list(map(_value, row)) for row in solutions))


def _value(term: Any) -> Value:
    if not isinstance(term, Literal | NamedNode):
        return None if term is None else str(term)
    text = term.value
    is_number = text.removeprefix("-").isdecimal() and isinstance(term, Literal) and term.datatype == _INTEGER
    return int(text) if is_number else text


def _json(term: Any) -> dict[str, object]:
    if isinstance(term, Triple):
        return {"type": "triple", "value": dict(zip(_TRIPLE_COLUMNS, map(_json, term), strict=True))}
    if not isinstance(term, Literal):
        return {"type": "bnode" if isinstance(term, BlankNode) else "uri", "value": term.value}
    if term.language:
        return {"type": "literal", "value": term.value, "xml:lang": term.language}
    datatype = {} if term.datatype == _STRING else {"datatype": term.datatype.value}
    return {"type": "literal", "value": term.value, **datatype}
