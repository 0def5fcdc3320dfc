"""Validating each batch as it is converted, in whichever process it lands."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from marc2rdf.errors import ShapesError
from marc2rdf.findings import Finding
from marc2rdf.inputs.batches import Batch
from marc2rdf.pipeline.converter import Converter, Outcome
from marc2rdf.rdf.terms import Term, plain
from marc2rdf.validation.engines import compiled_engine
from marc2rdf.validation.locator import Locator
from marc2rdf.validation.results import EngineResult, ShapeFinding, ShapeResult
from marc2rdf.validation.rules import Rule, ShapesFile, rulebook

# A place in a SHACL message that takes a value, such as {?value} or {$this}.
MESSAGE_VARIABLE = re.compile(r"\{[?$](\w+)\}")


@dataclass(frozen=True)
class Validator(Converter):
    """A converter that also runs the shapes, and adds their findings to each record's outcome.

    Call it on a batch, like any converter. To check triples that exist already, take the two steps yourself:

        results = validator.results(ntriples)
        findings = validator.findings(results, Locator(ntriples), "graph.nt")
    """

    engine: str = "fast"
    shapes: tuple[ShapesFile, ...] = ()
    """A library's own shapes, which apply beside the built-in ones."""

    @property
    def needs_only_checked_triples(self) -> bool:
        """It does, unless a library has shapes of its own, which may look at anything."""
        return not self.shapes

    def __call__(self, batch: Batch, variants: Mapping[int, str] = {}) -> list[Outcome]:
        """Convert and validate a batch. `variants` is as for `Converter`."""
        outcomes = super().__call__(batch, variants)
        # Of two records with one IRI, the later is a repeat, or comes back here under an IRI of its own.
        first_by_iri: dict[str, Outcome] = {}
        for outcome in outcomes:
            if outcome.triples:
                first_by_iri.setdefault(outcome.iri, outcome)
        if first_by_iri:
            self._add_findings(batch.file, list(first_by_iri.values()))
        return outcomes

    def results(self, ntriples: str) -> list[EngineResult]:
        """Run the shapes over a graph, and return the engine's results in no particular order."""
        try:
            engine = compiled_engine(self.engine, rulebook(self.shapes).ntriples)
            return engine(ntriples)
        except ShapesError as error:
            names = ", ".join(file.name for file in self.shapes) or "the built-in shapes"
            raise ShapesError(f"{names}: not usable as SHACL: {error}") from error

    def findings(
        self, results: Iterable[EngineResult], locator: Locator, file: str, position: int | None = None
    ) -> list[Finding]:
        """Return results as findings, worded and placed, in the order of the records and their fields.

        `position` is the number in `file` of the one record that the results are about. Without it, each
        record has the position that `locator` gives it.
        """
        rules = rulebook(self.shapes)
        keyed_findings = []
        for found in results:
            rule = rules.rule_of(found.result.shape)
            place = locator.place(found.result.focus)
            finding = ShapeFinding(
                file=file,
                position=position or place.position,
                record=place.record,
                tag=place.tag or rule.tag,
                field=place.field,
                rule=rule.id,
                severity=rule.severity,
                message=_message(rule, found, self.language),
                result=found.result,
                title=place.title,
            )
            # The result itself breaks ties, so that both engines give the same order.
            sort_key = (finding.position or 0, place.order, rule.id, repr(found.result))
            keyed_findings.append((sort_key, finding))
        keyed_findings.sort(key=lambda keyed: keyed[0])
        return [finding for _, finding in keyed_findings]

    def suggest_for_rdf(self, findings: list[Finding]) -> list[Finding]:
        """Return findings from an RDF input with their suggestions. Only a `Mender` has any to add."""
        return findings

    def _add_findings(self, file: str, outcomes: list[Outcome]) -> None:
        """Validate some records as one graph, which is much faster than singly, and share out the results."""
        record_triples = b"".join([outcome.triples for outcome in outcomes]).decode()
        scheme_triples = "".join(dict.fromkeys(outcome.scheme_triples for outcome in outcomes))
        results_by_position = _by_position(self.results(record_triples + scheme_triples), outcomes)
        for outcome in outcomes:
            if outcome.position in results_by_position:
                results = results_by_position[outcome.position]
                locator = Locator(outcome.triples.decode())
                outcome.findings.extend(self.findings(results, locator, file, outcome.position))


def _by_position(results: list[EngineResult], outcomes: list[Outcome]) -> dict[int, list[EngineResult]]:
    """Group results by the position of the record that each is about."""
    owners = {}
    for outcome in outcomes:
        owners[outcome.document] = outcome
        owners[outcome.iri] = outcome

    grouped: dict[int, list[EngineResult]] = {}
    for found in results:
        iri = found.result.focus.strip("<>")
        document = iri.partition("#")[0]
        owner = owners.get(iri) or owners.get(document) or _first_to_mention(found.result.focus, outcomes)
        grouped.setdefault(owner.position, []).append(found)
    return grouped


def _first_to_mention(node: Term, outcomes: list[Outcome]) -> Outcome:
    """Return a record for a node that no record owns. A library's shapes may target a cited class, say."""
    encoded = node.encode()
    for outcome in outcomes:
        if encoded in outcome.triples:
            return outcome
    return outcomes[0]


def _message(rule: Rule, found: EngineResult, language: str) -> str:
    """Return the rule's message with the result's values filled in."""
    result = found.result
    values = {"this": result.focus, "value": result.value, "path": result.path}
    template = rule.message(language) or _default_template(result)
    if any(variable not in values for variable in MESSAGE_VARIABLE.findall(template)):
        return found.message  # Only the engine knows the other variables of a SPARQL constraint.
    return MESSAGE_VARIABLE.sub(lambda variable: plain(values[variable[1]] or ""), template)


def _default_template(result: ShapeResult) -> str:
    """Return a message for a shape that has none: "The MinCount constraint is not met on {$path}."."""
    component_name = re.split("[#/]", result.component.strip("<>"))[-1]
    template = f"The {component_name.removesuffix('ConstraintComponent')} constraint is not met"
    if result.path:
        template += " on {$path}"
    if result.value:
        template += " by {$value}"
    return f"{template}."
