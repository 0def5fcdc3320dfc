"""The named questions. All that is known of each is read from its file in `queries/`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from pyoxigraph import Literal, NamedNode

from marc2rdf.errors import QueryError
from marc2rdf.files import packaged
from marc2rdf.sparql import syntax
from marc2rdf.sparql.index import QuestionIndex
from marc2rdf.sparql.parameters import ParameterResolver

_PARAMETER = re.compile(r"^#   (\w+): (.+)$", re.MULTILINE)
_HEADING = re.compile(
    r"# (.+)\n#\n# (.+(?:\n# .+)*)\n#\n# Parameters(.+(?:\n# .+)*)\n#\n# Example: (.+)(?:\n#\n# Fields: (.+))?"
)
# A line of the pattern that is a comment until its parameter is given.
_OPTIONAL_LINE = re.compile(r"^( +)# (\w+): (.+)$", re.MULTILINE)
# Past this, naming the nodes costs more than finding them.
_MAX_NODES = 50_000
# The example value in such a line, as a table or as a list.
_VALUES = re.compile(r'VALUES \?(\w+) \{[^}]*\}|(?<=[N=] )\("[^"]*"\)')


@dataclass(frozen=True)
class Question:
    """A query that comes with the package."""

    name: str
    title: str
    """The question in plain words."""
    description: str
    parameters: Mapping[str, str]
    """What each parameter means."""
    example: str
    text: str
    fields: tuple[str, ...] = ()
    """The tags of the fields that it asks about."""

    def sparql(self, parameters: Mapping[str, str] | None = None) -> str:
        """Give the query with parameters bound as RDF terms. One that is left out or empty means "all"."""
        return bind_parameters(self, resolve_parameters(self, parameters or {}, ParameterResolver()))


def resolve_parameters(
    question: Question, parameters: Mapping[str, str], spelling: ParameterResolver
) -> dict[str, list[str]]:
    """Give what a question's parameters may be in some data."""
    for name in parameters:
        if name not in question.parameters:
            names = ", ".join(question.parameters)
            known = f"its parameters are {names}" if names else "it has none"
            raise QueryError(f"{question.name} has no parameter {name!r}; {known}")
    return spelling.of_all({name: text for name, value in parameters.items() if (text := value.strip())})


def build_query(question: Question, values: Mapping[str, list[str]], index: QuestionIndex | None) -> str:
    """Give a question's query, with the help of an index where that makes it cost no more than its answer."""
    is_unedited = question == questions().get(question.name)
    nodes = index.nodes(question.name, values) if index and is_unedited else None
    return bind_parameters(
        question, values, nodes[:] if nodes is not None and len(nodes) <= _MAX_NODES else None
    )


def bind_parameters(
    question: Question, values: Mapping[str, list[str]], nodes: list[str] | None = None
) -> str:
    """Give a question's query for some values. `nodes` are what an index has selected by them."""

    def enable(line: re.Match[str]) -> str:
        indent, name, pattern = line.groups()
        if name == "node" and nodes is not None:
            terms: list[Literal | NamedNode] = list(map(NamedNode, nodes))
        elif name in values and not (nodes is not None and "?node " in pattern):
            terms = list(map(Literal, values[name]))
        else:
            return line[0]
        listed = f"({', '.join(map(str, terms))})"
        return indent + _VALUES.sub(
            lambda example: syntax.values(example[1], terms) if example[1] else listed, pattern
        )

    return _OPTIONAL_LINE.sub(enable, question.text)


def questions() -> dict[str, Question]:
    """Give the named questions, by name."""
    return {question.name: question for question in _read_all() if question}


@cache
def _read_all() -> list[Question | None]:
    return [read_question(path.stem, path.read_text("utf-8")) for path in packaged.query_files()]


def read_question(name: str, text: str) -> Question | None:
    """Read a query's heading, if it has one in the form that the named questions have."""
    found = _HEADING.match(text.replace("\r\n", "\n"))
    if found is None:
        return None
    title, description, parameters, example, fields = found.groups("")
    description, meanings = description.replace("\n# ", " "), dict(_PARAMETER.findall(parameters))
    return Question(name, title, description, meanings, example, found.string, tuple(fields.split()))
