"""Noticing an update that names its records otherwise than the graph does, and so would double them."""

from collections.abc import Iterable

from marc2rdf.errors import OptionError
from marc2rdf.mapping.mapper import Identity
from marc2rdf.options import DEFAULT_BASE
from marc2rdf.pipeline.run import Run
from marc2rdf.rdf.terms import MC, SKOS, text
from marc2rdf.sparql.answers import Queryable
from marc2rdf.sparql.base import base_of
from marc2rdf.updates.lookups import has_more_than, in_groups, rows_for

_ADVICE = "give the same --base, --work-iri and --class-iri as before"


def refuse_other_templates(run: Run, graph: Queryable, namesakes: Iterable[Identity]) -> Identity | None:
    """Stop if a record is stored under this base with another IRI. Give one that is under another base."""
    group = next(in_groups(namesakes), [])
    by_term = {f"<{each.iri}>": each for each in group}
    for owner, node in rows_for(graph, list(by_term), "?node", f"?node {MC.about} ?key") if group else []:
        stored = by_term[str(owner)]
        start = f"{run.iris.work(stored.id)[1]}#" if stored.scheme is None else f"{run.base}class/"
        if node.value.startswith(start):
            raise _stored_as(stored)
    for stored in group:
        if (stored.scheme or "").startswith(f"{run.base}class/"):
            raise _stored_as(stored)
    return group[0] if group else None


def check_base(run: Run, graph: Queryable, namesake: Identity | None) -> None:
    """Judge an update that met none of its own records. Any base but the default may be another catalogue's."""
    if namesake and run.base == DEFAULT_BASE and not namesake.iri.startswith(DEFAULT_BASE):
        raise _stored_as(namesake)
    other = base_of(graph, DEFAULT_BASE)
    minted = f"{{ ?user {MC.about} ?owner }} UNION {{ ?user a {SKOS.Concept} }}"
    under_base = f"{minted} FILTER (STRSTARTS(STR(?user), {text(run.base)}))"
    if other == run.base or has_more_than(graph, under_base, 0) or not has_more_than(graph, minted, 0):
        return
    if run.base == DEFAULT_BASE:
        raise OptionError(
            f"the stored records are under {other}, but these would be under {run.base}; {_ADVICE}"
        )
    run.summary.warnings.append(
        f"No stored record is under {run.base}, so these were taken for another catalogue than {other}."
    )


def _stored_as(stored: Identity) -> OptionError:
    return OptionError(
        f"record {stored.id} is stored as <{stored.iri}>, but would now get another IRI; {_ADVICE}"
    )
