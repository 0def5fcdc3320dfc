"""The named questions, and the SPARQL that one of them becomes when it is given parameters.

All that is known of a question is read from its file in `queries/`. `heading` describes the form of that file.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from pyoxigraph import Literal, NamedNode

from marc2rdf.errors import QueryError
from marc2rdf.files import packaged
from marc2rdf.sparql import compat, syntax
from marc2rdf.sparql.heading import (
    INDEX_MARK,
    LOOKUP_MARK,
    SERIES_MARK,
    SWITCHED_LINE,
    Declarations,
    missing_heading,
    read_declarations,
    read_heading,
)
from marc2rdf.sparql.index import Listing
from marc2rdf.sparql.kinds import ValueKind
from marc2rdf.sparql.parameters import ParameterResolver, agencies_to_look_up, series_pattern

# Past this, naming the nodes in the query costs more than letting the query find them.
_MAX_NAMED_NODES = 50_000
_EXAMPLE_VALUE = re.compile(
    r"""
    VALUES[ ]\?(?P<variable>\w+)[ ]\{[^}]*\}    # VALUES ?agency { "A" }
    | (?<=[N=,][ ])\("[^"]*"\)                  # ("A 13"), after IN, >=, <= or a comma
    """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class Question:
    """A query that comes with the package, with what its heading says of it.

    `marc2rdf.query` runs a question by its name. `sparql` gives the text to run elsewhere:

        marc2rdf.questions()["documents"].sparql({"agency": "A"})
    """

    name: str
    title: str
    """The question in plain words."""
    description: str
    parameters: Mapping[str, str]
    """What each parameter means."""
    example: str
    """A command that asks the question of the example records."""
    text: str
    """The whole file, which is SPARQL that runs as it is."""
    fields: tuple[str, ...] = ()
    """The tags of the fields that it asks about."""

    def sparql(self, parameters: Mapping[str, str] | None = None) -> str:
        """Return the query with parameters bound as RDF terms. One that is left out or empty means "all"."""
        return BoundQuestion(self, parameters or {}, ParameterResolver()).sparql()


def questions() -> dict[str, Question]:
    """Return the named questions, by name."""
    return {question.name: question for question in _packaged_questions()}


def read_question(name: str, text: str) -> Question | None:
    """Return the question in a query file, or None if the file has no heading."""
    text = text.replace("\r\n", "\n")
    heading = read_heading(name, text)
    if heading is None:
        return None
    return Question(name=name, text=text, **heading._asdict())


class BoundQuestion:
    """A question with a user's parameters, resolved for the graph that `resolver` knows.

    Making one raises `QueryError` if the heading is faulty, or a parameter is unknown or has an impossible value.
    """

    def __init__(
        self, question: Question, parameters: Mapping[str, str], resolver: ParameterResolver
    ) -> None:
        _check_parameter_names(question, parameters)
        self.question = question
        self.resolver = resolver
        self.typed = {name: value.strip() for name, value in parameters.items() if value.strip()}
        """The text of each parameter that was given and is not blank."""
        self.declarations = _declarations_of(question, given=self.typed)
        self.values = {
            name: resolver.resolve(self.declarations.kinds[name], typed) for name, typed in self.typed.items()
        }
        """What each parameter may be in the graph."""

    @property
    def typed_by_kind(self) -> dict[ValueKind, str]:
        """`typed`, for code that knows the kinds and not this question's names for them."""
        return {self.declarations.kinds[name]: typed for name, typed in self.typed.items()}

    @property
    def values_by_kind(self) -> dict[ValueKind, list[str]]:
        """`values`, for code that knows the kinds and not this question's names for them."""
        return {self.declarations.kinds[name]: values for name, values in self.values.items()}

    def selected_nodes(self) -> Listing[str] | None:
        """Return the nodes that the index selects for these parameters, or None if no index can help."""
        index = self.resolver.index
        selection = self.declarations.index_selects
        if index is None or selection is None:
            return None
        # A user's copy may have been edited to ask something else, for which the index would select too little.
        if self.question != questions().get(self.question.name):
            return None
        return index.select_nodes(selection, self.values_by_kind)

    def sparql(self, nodes: Sequence[str] | None = None) -> str:
        """Return the query, which runs in any store. With `nodes`, it starts from just those selected nodes."""
        terms_by_mark: dict[str, Sequence[Literal | NamedNode]] = {}
        for name, values in self._values_by_mark().items():
            if nodes is None or name not in self.declarations.index_replaces:
                terms_by_mark[name] = [Literal(value) for value in values]
        if nodes is not None:
            terms_by_mark.pop(LOOKUP_MARK, None)
            terms_by_mark[INDEX_MARK] = [NamedNode(iri) for iri in nodes]

        def switch_on(line: re.Match[str]) -> str:
            if line["mark"] not in terms_by_mark:
                return line[0]
            return line["indent"] + _with_terms(line["pattern"], terms_by_mark[line["mark"]])

        return SWITCHED_LINE.sub(switch_on, self.question.text)

    def indexed_sparql(self) -> str:
        """Return the query, starting from the index's nodes where that makes it cost no more than its answer."""
        nodes = self.selected_nodes()
        if nodes is None or len(nodes) > _MAX_NAMED_NODES:
            return self.sparql()
        return self.sparql(nodes[:])

    def _values_by_mark(self) -> dict[str, list[str]]:
        """Return the values of the lines to switch on: the parameters' own, and those that follow from them."""
        values_by_mark = dict(self.values)
        agencies = agencies_to_look_up(self.typed_by_kind, self.values_by_kind)
        if agencies:
            values_by_mark[LOOKUP_MARK] = agencies
        for name, values in self.values.items():
            is_office = self.declarations.kinds[name] is ValueKind.SUDOC_OFFICE
            pattern = series_pattern(values) if is_office else None
            if pattern and SERIES_MARK in _marks_in(self.question):
                del values_by_mark[name]
                values_by_mark[SERIES_MARK] = [pattern]
        return values_by_mark


def _marks_in(question: Question) -> set[str]:
    return {line["mark"] for line in SWITCHED_LINE.finditer(question.text)}


def _check_parameter_names(question: Question, parameters: Mapping[str, str]) -> None:
    for name in parameters:
        if name not in question.parameters:
            names = ", ".join(question.parameters)
            known = f"its parameters are {names}" if names else "it has none"
            raise QueryError(f"{question.name} has no parameter {name!r}; {known}")


def _declarations_of(question: Question, given: Iterable[str]) -> Declarations:
    """Return a question's declarations, and check that each given parameter has a line to switch on."""
    declarations = read_declarations(question.name, question.text, question.parameters)
    if declarations is None:
        return compat.implied_declarations(question.text, question.parameters)
    # Other parameters need no line, because a user may have switched theirs on by hand or with --show.
    marks = _marks_in(question)
    for name in given:
        if name not in marks:
            raise QueryError(
                f"{question.name}: the parameter {name!r} cannot be set, because no line starts with '# {name}:'"
            )
    return declarations


def _with_terms(pattern: str, terms: Sequence[Literal | NamedNode]) -> str:
    """Put terms in place of the example value in a line. They are written as RDF terms, so text stays text."""

    def replacement(example: re.Match[str]) -> str:
        if example["variable"]:
            return syntax.values(example["variable"], terms)
        return f"({', '.join(map(str, terms))})"

    return _EXAMPLE_VALUE.sub(replacement, pattern)


@cache
def _packaged_questions() -> list[Question]:
    found = []
    for path in packaged.query_files():
        question = read_question(path.stem, path.read_text("utf-8"))
        if question is None:
            raise missing_heading(path.name)
        found.append(question)
    return found
