"""The shapes in force, and the id and wording of each rule."""

import difflib
import io
import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from pyoxigraph import BlankNode, Literal, NamedNode, Quad

from marc2rdf.errors import InputError, OptionError, ShapesError
from marc2rdf.files import packaged
from marc2rdf.findings import Severity
from marc2rdf.marc.faults import READING_RULES
from marc2rdf.rdf import syntaxes
from marc2rdf.rdf.terms import DCTERMS, RDF, RULES, SH, Term, plain

SEVERITY_TERMS: dict[Severity, Term] = {"error": SH.Violation, "warning": SH.Warning, "info": SH.Info}
_TARGETS = (SH.targetClass, SH.targetNode, SH.targetSubjectsOf, SH.targetObjectsOf)
_UNNAMED = "urn:marc2rdf:shape:"
_BASE = "http://example.org/shapes/"


class ShapesFile(NamedTuple):
    """A file of shapes, with its content so that workers on other machines need not read it."""

    name: str
    syntax: str
    content: bytes


class Rule(NamedTuple):
    """What a finding takes from its shape."""

    id: str
    severity: Severity
    messages: dict[str, str]
    """By language; the key is empty for a message without a tag."""
    tag: str | None

    def message(self, language: str) -> str | None:
        """Choose the message in a language, else in English, else any."""
        choices = (self.messages.get(language), self.messages.get("en"), *self.messages.values())
        return next(filter(None, choices), None)


class Rulebook:
    """The built-in shapes and a library's own, as one graph."""

    def __init__(self, files: Iterable[ShapesFile]) -> None:
        self._statements: dict[tuple[Term, Term], list[object]] = {}
        self._parents: dict[Term, Term] = {}
        self._file_stems: dict[Term, str] = {}
        lines = []
        for count, file in enumerate(files):
            for subject, predicate, value in _triples(file, count):
                self._statements.setdefault((str(subject), str(predicate)), []).append(value)
                self._file_stems[str(subject)] = re.split(r"[/\\]", file.name)[-1].partition(".")[0]
                if str(predicate) == SH.property:
                    self._parents[str(value)] = str(subject)
                lines.append(f"{subject} {predicate} {value} .\n")
        self.ntriples = "".join(lines)
        self.rules = {shape: self._rule(shape) for shape in self._file_stems if self._can_report(shape)}
        """By shape."""
        self.by_id: dict[str, Rule] = {}
        """A rule of several shapes goes by the one that has its name, or else by the first."""
        for _, rule in sorted(self.rules.items(), key=lambda pair: pair[0] in self._parents):
            self.by_id.setdefault(rule.id, rule)

    def rule_of(self, shape: Term) -> Rule:
        """Give the rule that a shape's results are reported under."""
        return self.rules.get(shape) or self._rule(shape)

    def known(self, names: Iterable[str]) -> frozenset[str]:
        """Take the ids of rules from a user, who may have parted them by commas."""
        known = sorted({*READING_RULES, *self.by_id})
        wanted = [
            part.strip()
            for name in ([names] if isinstance(names, str) else names)
            for part in name.split(",")
        ]
        for name in wanted:
            if name not in known:
                choices = difflib.get_close_matches(name, known) or known
                raise OptionError(f"there is no rule {name!r}; try {', '.join(choices)}")
        return frozenset(wanted)

    def source_codes(self) -> list[str]:
        """List the codes of classification schemes, which are kept in the shape that checks them."""
        codes, rest = [], self._values(f"<{RULES.iri}source-unknown>", f"<{SH.iri}in>")
        while first := self._values(str(rest[0]), RDF.first):
            codes.append(plain(str(first[0])))
            rest = self._values(str(rest[0]), RDF.rest)
        return codes

    def _values(self, subject: Term, predicate: Term) -> list[object]:
        return self._statements.get((subject, predicate), [])

    def _can_report(self, shape: Term) -> bool:
        is_typed = any(
            str(kind) in (SH.NodeShape, SH.PropertyShape) for kind in self._values(shape, RDF.type)
        )
        return is_typed or any(
            self._values(each, target) for each in self._lineage(shape) for target in _TARGETS
        )

    def _lineage(self, shape: Term) -> list[Term]:
        lineage = [shape]
        while (parent := self._parents.get(lineage[-1])) and parent not in lineage:
            lineage.append(parent)
        return lineage

    def _rule(self, shape: Term) -> Rule:
        # A property shape without a name goes by that of the shape that it is in, or else of its file.
        lineage = self._lineage(shape)
        named = [each for each in lineage if each.startswith("<") and not each.startswith(f"<{_UNNAMED}")]
        rule_id = (
            re.split("[#/:]", named[0].strip("<>#/"))[-1] if named else self._file_stems.get(shape, "shape")
        )
        stated = [str(value) for value in self._values(shape, SH.severity)]
        severities = [name for name, term in SEVERITY_TERMS.items() if term in stated]
        worded = [*map(str, self._values(shape, SH.sparql)), *lineage]
        texts = next(filter(None, (self._values(each, SH.message) for each in worded)), [])
        messages = {(text.language or "")[:2]: text.value for text in texts if isinstance(text, Literal)}
        tags = [tag.value for tag in self._values(shape, DCTERMS.subject) if isinstance(tag, Literal)]
        return Rule(rule_id, severities[0] if severities else "error", messages, tags[0] if tags else None)


@cache
def rulebook(own: tuple[ShapesFile, ...] = ()) -> Rulebook:
    """Read the built-in shapes and a library's own, once a process."""
    return Rulebook([ShapesFile("shapes", "ttl", packaged.shapes_turtle()), *own])


def _triples(file: ShapesFile, count: int) -> list[tuple[object, object, object]]:
    """Parse a file. Shapes that can report get IRIs, since engines relabel blank nodes in their results."""
    stream = io.BytesIO(file.content.removeprefix(b"\xef\xbb\xbf"))
    try:
        quads: list[Quad] = list(syntaxes.read(stream, file.syntax, file.name, _BASE))
    except InputError as error:
        raise ShapesError(str(error)) from None
    reporting = [quad.object for quad in quads if str(quad.predicate) == SH.property]
    reporting += [quad.subject for quad in quads if str(quad.predicate) in _TARGETS]
    names: dict[object, object] = {}
    for node in (node for quad in quads for node in (quad.subject, quad.object)):
        if isinstance(node, BlankNode) and node not in names:
            label = f"f{count}n{len(names)}"
            names[node] = NamedNode(_UNNAMED + label) if node in reporting else BlankNode(label)
    return [(names.get(q.subject, q.subject), q.predicate, names.get(q.object, q.object)) for q in quads]
