"""The named questions. All that is known of each is read from its file in `queries/`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from pyoxigraph import Literal

from marc2rdf import resources
from marc2rdf.errors import QueryError
from marc2rdf.numbers import dewey, sudoc
from marc2rdf.questions import sparql

_PARAMETER = re.compile(r"^#   (\w+): (.+)$", re.MULTILINE)
_HEADING = re.compile(r"# (.+)\n#\n# (.+(?:\n# .+)*)\n#\n# Parameters(.+(?:\n# .+)*)\n#\n# Example: (.+)")
# A line of the pattern that is a comment until its parameter is given.
_OPTIONAL_LINE = re.compile(r"^( +)# (\w+): (.+)$", re.MULTILINE)
_VALUES = re.compile(r"VALUES \?(\w+) \{[^}]*\}")
_INSTRUCTION_TYPES = ("general", "arrangement", "option")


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

    def sparql(self, parameters: Mapping[str, str] | None = None) -> str:
        """Give the query with parameters bound as RDF terms. One that is left out or empty means "all"."""
        for name in parameters or {}:
            if name not in self.parameters:
                known = (
                    f"its parameters are {', '.join(self.parameters)}" if self.parameters else "it has none"
                )
                raise QueryError(f"{self.name} has no parameter {name!r}; {known}")
        given = {name: text for name, value in (parameters or {}).items() if (text := value.strip())}

        def enable(line: re.Match[str]) -> str:
            indent, name, pattern = line.groups()
            if name not in given:
                return line[0]
            terms = [Literal(spelling) for spelling in _spellings(name, given[name])]
            return indent + _VALUES.sub(lambda example: sparql.values(example[1], terms), pattern)

        return _OPTIONAL_LINE.sub(enable, self.text)


def questions() -> dict[str, Question]:
    """Give the named questions, by name."""
    read = (read_question(path.stem, path.read_text("utf-8")) for path in resources.query_files())
    return {question.name: question for question in read if question}


def read_question(name: str, text: str) -> Question | None:
    """Read a query's heading, if it has one in the form that the named questions have."""
    found = _HEADING.match(text.replace("\r\n", "\n"))
    if found is None:
        return None
    title, description, parameters, example = found.groups()
    description = description.replace("\n# ", " ")
    return Question(name, title, description, dict(_PARAMETER.findall(parameters)), example, found.string)


def _spellings(parameter: str, value: str) -> list[str]:
    """Write a value as the graph does, so that a look-up can use an index and still forgive typing."""
    if parameter == "agency":
        return [value.upper()]
    if parameter == "stem":
        stem = sudoc.stem_of(value)
        return [stem] if stem.endswith(":") else [stem, f"{stem}:"]
    if parameter == "type" and value not in _INSTRUCTION_TYPES:
        raise QueryError(f"the type {value!r} is not one of {', '.join(_INSTRUCTION_TYPES)}")
    if parameter in ("record", "cancelled"):
        return [value]
    # Other schemes may need the very characters that a Dewey number is tidied of.
    spellings = [value, dewey.tidied(value)]
    if parameter == "component" and (number := dewey.parse(spellings[1])) and number.end:
        spellings += dewey.beginnings(number)
    return list(dict.fromkeys(spellings))
