"""The answer to a query, and its formats."""

import json
from collections.abc import Iterable, Sequence
from typing import IO, TYPE_CHECKING, Any, Protocol

from pyoxigraph import BlankNode, Literal, NamedNode, QueryBoolean, QuerySolutions, Triple

from marc2rdf.errors import OptionError, ServerError
from marc2rdf.files.outputs import Output, open_output
from marc2rdf.files.suffixes import choose_format
from marc2rdf.files.tables import write_table
from marc2rdf.rdf import syntaxes
from marc2rdf.rdf.terms import XSD
from marc2rdf.rows import Rows, Value

if TYPE_CHECKING:
    import rdflib

_TABLES = {"table": "table", "csv": "csv", "tsv": "tsv", "xlsx": "xlsx"}
_INTEGER, _STRING = NamedNode(f"{XSD.iri}integer"), NamedNode(f"{XSD.iri}string")
_TRIPLE_COLUMNS = ("subject", "predicate", "object")


class Answer(Rows):
    """Rows for SELECT, a row for each triple of CONSTRUCT and DESCRIBE, and true or false for ASK."""

    boolean: bool | None
    """The answer to ASK; otherwise None."""
    notes: list[str]
    """What the answer leaves out, or the likely reason why it is empty."""

    def __init__(
        self, columns: Sequence[str], terms: Sequence[tuple[Any, ...]], boolean: bool | None, is_graph: bool
    ) -> None:
        super().__init__(columns, terms, _values)
        self.boolean, self.notes, self._is_graph = boolean, [], is_graph

    def __bool__(self) -> bool:
        return len(self) > 0 if self.boolean is None else self.boolean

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
            if name in syntaxes.SYNTAXES:
                syntaxes.write([self._ntriples()], stream, name)
            elif name == "json":
                self._write_json(stream)
            elif name == "table" and self.boolean is not None:
                stream.write(b"true\n" if self.boolean else b"false\n")
            else:
                write_table(stream, name, self.columns, map(_values, self._items))

    def _part(self, items: Sequence[Any]) -> "Answer":
        part = Answer(self.columns, items, self.boolean, self._is_graph)
        part.notes = self.notes
        return part

    def _remarks(self) -> list[str]:
        return super()._remarks() + self.notes

    def _ntriples(self) -> bytes:
        if not self._is_graph:
            raise OptionError("only the answer to CONSTRUCT or DESCRIBE is a graph")
        return syntaxes.as_ntriples(Triple(*row) for row in self._items)

    def _write_json(self, stream: IO[bytes]) -> None:
        document: dict[str, object] = {"head": {}, "boolean": self.boolean}
        if self.boolean is None:
            rows = (zip(self.columns, row, strict=True) for row in self._items)
            bindings = [{name: _json(term) for name, term in row if term is not None} for row in rows]
            document = {"head": {"vars": self.columns}, "results": {"bindings": bindings}}
        stream.write(json.dumps(document, ensure_ascii=False).encode() + b"\n")


# Polars then takes an answer as it is. It would take a failed report, which is false, for an empty one.
Sequence.register(Answer)


class CutShortError(ServerError):
    """An answer is longer than a server will send."""


class Queryable(Protocol):
    """An embedded store or an endpoint."""

    def query(self, text: str, name: str = ...) -> Answer: ...


def terms_of(answer: Answer) -> list[tuple[Any, ...]]:
    """Give an answer's rows as Oxigraph's terms."""
    return list(answer._items)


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
    write_table(stream, format, columns, map(_values, solutions))


def _values(terms: Iterable[Any]) -> list[Value]:
    return list(map(_value, terms))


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
