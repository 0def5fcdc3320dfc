"""The shapes in force, and the id, severity and wording of each rule.

A rule is a SHACL shape seen from the user's side. The shape

    rule:final-period a sh:PropertyShape ; sh:severity sh:Warning ; sh:message "..."@en, "..."@fr

is the rule `final-period`. Several shapes report under one rule if their names end alike, as
`agency:sudoc-malformed` and `colon:sudoc-malformed` do.
"""

import difflib
import io
import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from marc2rdf.errors import InputError, OptionError, ShapesError
from marc2rdf.files import packaged
from marc2rdf.findings import Severity
from marc2rdf.marc.faults import READING_RULES
from marc2rdf.rdf import syntaxes
from marc2rdf.rdf.graph import TripleIndex
from marc2rdf.rdf.ntriples import TermTriple
from marc2rdf.rdf.terms import DCTERMS, RDF, RULES, SH, Term, plain

SEVERITY_TERMS: dict[Severity, Term] = {"error": SH.Violation, "warning": SH.Warning, "info": SH.Info}

_TARGET_PROPERTIES = (SH.targetClass, SH.targetNode, SH.targetSubjectsOf, SH.targetObjectsOf)
# The start of the IRIs that are made up for shapes without a name.
_UNNAMED_SHAPE = "<urn:marc2rdf:shape:"
# Relative IRIs in a file of shapes are resolved against this.
_BASE_IRI = "http://example.org/shapes/"
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"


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
    """By two-letter language code. The key is empty for a message without a language tag."""
    tag: str | None
    """The MARC tag to report under when the node at fault is no field, from the shape's `dcterms:subject`."""

    def message(self, language: str) -> str | None:
        """Return the message in a language, else in English, else in any language, else None."""
        for message in (self.messages.get(language), self.messages.get("en"), *self.messages.values()):
            if message:
                return message
        return None


class Rulebook:
    """Some files of shapes as one graph, and the rules that they state.

    Get one from `rulebook()`, which includes the built-in shapes. Raises ShapesError if a file is not RDF.
    """

    def __init__(self, files: Iterable[ShapesFile]) -> None:
        triples: list[TermTriple] = []
        self._file_names: dict[Term, str] = {}
        for file_number, file in enumerate(files):
            file_triples = _with_shapes_named(_parse(file), file_number)
            triples += file_triples
            self._file_names |= {subject: file.name for subject, _, _ in file_triples}
        self._graph = TripleIndex(triples)

        self.ntriples = "".join(f"{subject} {predicate} {value} .\n" for subject, predicate, value in triples)
        """All the shapes, as an engine takes them."""
        shapes = filter(self._can_report, self._graph.all_subjects())
        self.rules = {shape: self._read_rule(shape) for shape in shapes}
        """The rule of every shape that can give a result, by shape."""
        self.by_id = self._rules_by_id()
        """One rule for each id."""

    def rule_of(self, shape: Term) -> Rule:
        """Return the rule that a shape's results are reported under."""
        return self.rules.get(shape) or self._read_rule(shape)

    def checked_ids(self, given: Iterable[str]) -> frozenset[str]:
        """Return the rule ids that a user gave, as in `["final-period,serial-stem", "id-missing"]`.

        Raises OptionError, which suggests similar ids, if one of them names no rule.
        """
        if isinstance(given, str):
            given = [given]
        rule_ids = []
        for listed in given:
            rule_ids += [rule_id.strip() for rule_id in listed.split(",")]

        known_ids = sorted({*READING_RULES, *self.by_id})
        for rule_id in rule_ids:
            if rule_id not in known_ids:
                choices = difflib.get_close_matches(rule_id, known_ids) or known_ids
                raise OptionError(f"there is no rule {rule_id!r}; try {', '.join(choices)}")
        return frozenset(rule_ids)

    def source_codes(self) -> list[str]:
        """Return the scheme codes that 086 $2 may hold. Their only list is in the shape that checks them."""
        codes = []
        list_node = self._graph.first(f"<{RULES.iri}source-unknown>", f"<{SH.iri}in>")
        while list_node and list_node != RDF.nil:
            codes.append(self._graph.text(list_node, RDF.first))
            list_node = self._graph.first(list_node, RDF.rest)
        return codes

    def pattern(self, name: str) -> str:
        """Return the regular expression of a built-in shape, for code that must judge as that shape does."""
        return self._graph.text(f"<{RULES.iri}{name}>", f"<{SH.iri}pattern>")

    def _rules_by_id(self) -> dict[str, Rule]:
        """Choose one rule for each id. Of several shapes, an outer one describes the rule best."""
        outer_shapes = [shape for shape in self.rules if not self._parent(shape)]
        inner_shapes = [shape for shape in self.rules if self._parent(shape)]
        by_id: dict[str, Rule] = {}
        for shape in outer_shapes + inner_shapes:
            rule = self.rules[shape]
            by_id.setdefault(rule.id, rule)
        return by_id

    def _can_report(self, subject: Term) -> bool:
        """Return whether a subject is typed as a shape, has a target, or lies inside a shape with a target."""
        if self._graph.is_a(subject, SH.NodeShape) or self._graph.is_a(subject, SH.PropertyShape):
            return True
        return any(map(self._has_target, self._lineage(subject)))

    def _has_target(self, shape: Term) -> bool:
        return any(self._graph.has(shape, target) for target in _TARGET_PROPERTIES)

    def _parent(self, shape: Term) -> Term | None:
        """Return the shape that has this shape as its `sh:property`."""
        parents = self._graph.subjects(SH.property, shape)
        return parents[-1] if parents else None

    def _lineage(self, shape: Term) -> list[Term]:
        """Return a shape, its parent, the parent's parent and so on. A library's shapes may form a circle."""
        lineage = [shape]
        parent = self._parent(shape)
        while parent and parent not in lineage:
            lineage.append(parent)
            parent = self._parent(parent)
        return lineage

    def _read_rule(self, shape: Term) -> Rule:
        tags = self._literals(shape, DCTERMS.subject)
        return Rule(
            id=self._id_of(shape),
            severity=self._severity_of(shape),
            messages=self._messages_of(shape),
            tag=plain(tags[0]) if tags else None,
        )

    def _id_of(self, shape: Term) -> str:
        """Return the end of a shape's name. A shape without a name takes its parent's, or else its file's."""
        for candidate in self._lineage(shape):
            if candidate.startswith("<") and not candidate.startswith(_UNNAMED_SHAPE):
                return re.split("[#/:]", candidate.strip("<>#/"))[-1]
        path = self._file_names.get(shape, "shape")
        file_name = re.split(r"[/\\]", path)[-1]
        return file_name.partition(".")[0]

    def _severity_of(self, shape: Term) -> Severity:
        stated = self._graph.objects(shape, SH.severity)
        for severity, term in SEVERITY_TERMS.items():
            if term in stated:
                return severity
        return "error"  # As in SHACL.

    def _messages_of(self, shape: Term) -> dict[str, str]:
        """Return the nearest messages: those of the shape's SPARQL constraint, its own, or a parent's."""
        for node in (*self._graph.objects(shape, SH.sparql), *self._lineage(shape)):
            if self._graph.has(node, SH.message):
                return {_language_of(message): plain(message) for message in self._literals(node, SH.message)}
        return {}

    def _literals(self, subject: Term, predicate: Term) -> list[Term]:
        return [value for value in self._graph.objects(subject, predicate) if value.startswith('"')]


@cache
def rulebook(local_shapes: tuple[ShapesFile, ...] = ()) -> Rulebook:
    """Return the rulebook of the built-in shapes and a library's own. Each process reads them once."""
    built_in = ShapesFile(name="shapes", syntax="ttl", content=packaged.shapes_turtle())
    return Rulebook([built_in, *local_shapes])


def _language_of(literal: Term) -> str:
    """Return "fr" for `"texte"@fr-CA`, and an empty string for a literal without a language."""
    suffix = literal.rpartition('"')[2]
    return suffix[1:3] if suffix.startswith("@") else ""


def _parse(file: ShapesFile) -> list[TermTriple]:
    stream = io.BytesIO(file.content.removeprefix(_BYTE_ORDER_MARK))
    try:
        quads = list(syntaxes.read(stream, file.syntax, file.name, _BASE_IRI))
    except InputError as error:
        raise ShapesError(str(error)) from None
    return [(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads]


def _with_shapes_named(triples: list[TermTriple], file_number: int) -> list[TermTriple]:
    """Return a file's triples with an IRI for each blank shape that can give a result.

    Engines relabel blank nodes, so a result could not be traced to a blank shape. The other blank nodes get
    labels that are the same in every process, and differ from those of other files.
    """
    reporting_shapes = {value for _, predicate, value in triples if predicate == SH.property}
    reporting_shapes |= {subject for subject, predicate, _ in triples if predicate in _TARGET_PROPERTIES}
    new_names: dict[Term, Term] = {}

    def renamed(node: Term) -> Term:
        if not node.startswith("_:"):
            return node
        if node not in new_names:
            label = f"f{file_number}n{len(new_names)}"
            new_names[node] = f"{_UNNAMED_SHAPE}{label}>" if node in reporting_shapes else f"_:{label}"
        return new_names[node]

    return [(renamed(subject), predicate, renamed(value)) for subject, predicate, value in triples]
