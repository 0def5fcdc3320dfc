"""Validating each batch as it is converted, in whichever process it lands."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from marc2rdf.errors import ShapesError
from marc2rdf.findings import Finding
from marc2rdf.inputs.batches import Batch
from marc2rdf.pipeline.converter import Converter, Outcome
from marc2rdf.rdf.terms import plain
from marc2rdf.validation.engines import engine
from marc2rdf.validation.locator import Locator
from marc2rdf.validation.results import EngineResult, ShapeFinding
from marc2rdf.validation.rules import Rule, ShapesFile, rulebook

_VARIABLE = re.compile(r"\{[?$](\w+)\}")


@dataclass(frozen=True)
class Validator(Converter):
    """A converter whose outcomes also have the findings of the shapes."""

    engine: str = "fast"
    shapes: tuple[ShapesFile, ...] = ()
    """A library's own."""

    def __call__(self, batch: Batch, variants: Mapping[int, str] = {}) -> list[Outcome]:
        outcomes = super().__call__(batch, variants)
        # Of two records with one IRI the later is a repeat, or comes back here under an IRI of its own.
        firsts = {outcome.iri: outcome for outcome in reversed(outcomes) if outcome.triples}
        if firsts:
            self._check(batch.file, sorted(firsts.values(), key=lambda outcome: outcome.position))
        return outcomes

    def results(self, ntriples: str) -> list[EngineResult]:
        """Run the engine."""
        try:
            return engine(self.engine, rulebook(self.shapes).ntriples)(ntriples)
        except ShapesError as error:
            names = ", ".join(file.name for file in self.shapes) or "the built-in shapes"
            raise ShapesError(f"{names}: not usable as SHACL: {error}") from error

    def findings(
        self, results: Iterable[EngineResult], locator: Locator, file: str, position: int | None = None
    ) -> list[Finding]:
        """Word and place results, in input order. Without `position`, it is the record's in the graph."""
        ordered = []
        for each in results:
            rule, place = rulebook(self.shapes).rule_of(each.result.shape), locator.place(each.result.focus)
            finding = ShapeFinding(
                file=file,
                position=position or place.position,
                record=place.record,
                tag=place.tag or rule.tag,
                field=place.field,
                rule=rule.id,
                severity=rule.severity,
                message=_message(rule, each, self.language),
                result=each.result,
                title=place.title,
            )
            ordered.append(((finding.position or 0, place.order, rule.id, repr(each.result)), finding))
        return [finding for _, finding in sorted(ordered, key=lambda pair: pair[0])]

    def _check(self, file: str, outcomes: list[Outcome]) -> None:
        schemes = "".join({outcome.scheme_triples: None for outcome in outcomes})
        graph = b"".join([outcome.triples for outcome in outcomes]).decode() + schemes
        owners = {name: outcome for outcome in outcomes for name in (outcome.document, outcome.iri)}
        by_position: dict[int, tuple[Outcome, list[EngineResult]]] = {}
        for each in self.results(graph):
            iri = each.result.focus.strip("<>")
            outcome = owners.get(iri) or owners.get(iri.partition("#")[0]) or _mentioning(each, outcomes)
            by_position.setdefault(outcome.position, (outcome, []))[1].append(each)
        for position, (outcome, results) in by_position.items():
            outcome.findings.extend(self.findings(results, Locator(outcome.triples.decode()), file, position))


def _mentioning(each: EngineResult, outcomes: list[Outcome]) -> Outcome:
    """Find a record for a node that none owns, such as a cited class, which a library's shapes may target."""
    focus = each.result.focus.encode()
    return next((outcome for outcome in outcomes if focus in outcome.triples), outcomes[0])


def _message(rule: Rule, each: EngineResult, language: str) -> str:
    result = each.result
    known = {"this": result.focus, "value": result.value, "path": result.path}
    template = rule.message(language)
    if template is None:
        constraint = re.split("[#/]", result.component.strip("<>"))[-1].removesuffix("ConstraintComponent")
        template = f"The {constraint} constraint is not met" + (" on {$path}" if result.path else "")
        template += " by {$value}." if result.value else "."
    elif any(name not in known for name in _VARIABLE.findall(template)):
        return each.message  # Only the engine has the other variables of a query.
    return _VARIABLE.sub(lambda found: plain(known[found[1]] or ""), template)
