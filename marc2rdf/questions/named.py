"""The named questions. All that is known of each is read from its file in `queries/`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from pyoxigraph import Literal

from marc2rdf import resources
from marc2rdf.errors import QueryError
from marc2rdf.questions import sparql
from marc2rdf.questions.spelling import Spelling

_PARAMETER = re.compile(r"^#   (\w+): (.+)$", re.MULTILINE)
_HEADING = re.compile(
    r"# (.+)\n#\n# (.+(?:\n# .+)*)\n#\n# Parameters(.+(?:\n# .+)*)\n#\n# Example: (.+)(?:\n#\n# Fields: (.+))?"
)
# A line of the pattern that is a comment until its parameter is given.
_OPTIONAL_LINE = re.compile(r"^( +)# (\w+): (.+)$", re.MULTILINE)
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
        return bound(self, parameters or {}, Spelling())


def bound(question: Question, parameters: Mapping[str, str], spelling: Spelling) -> str:
    """Give a question's query with its parameters spelt as some data has them."""
    for name in parameters:
        if name not in question.parameters:
            known = (
                f"its parameters are {', '.join(question.parameters)}"
                if question.parameters
                else "it has none"
            )
            raise QueryError(f"{question.name} has no parameter {name!r}; {known}")
    values = spelling.of_all({name: text for name, value in parameters.items() if (text := value.strip())})

    def enable(line: re.Match[str]) -> str:
        indent, name, pattern = line.groups()
        if name not in values:
            return line[0]
        terms = list(map(Literal, values[name]))
        listed = f"({', '.join(map(str, terms))})"
        return indent + _VALUES.sub(
            lambda example: sparql.values(example[1], terms) if example[1] else listed, pattern
        )

    return _OPTIONAL_LINE.sub(enable, question.text)


def questions() -> dict[str, Question]:
    """Give the named questions, by name."""
    read = (read_question(path.stem, path.read_text("utf-8")) for path in resources.query_files())
    return {question.name: question for question in read if question}


def read_question(name: str, text: str) -> Question | None:
    """Read a query's heading, if it has one in the form that the named questions have."""
    found = _HEADING.match(text.replace("\r\n", "\n"))
    if found is None:
        return None
    title, description, parameters, example, fields = found.groups("")
    description = description.replace("\n# ", " ")
    return Question(
        name,
        title,
        description,
        dict(_PARAMETER.findall(parameters)),
        example,
        found.string,
        tuple(fields.split()),
    )
