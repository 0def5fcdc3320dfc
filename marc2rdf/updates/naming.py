"""Noticing a run that names its records differently from the graph, and so would store them twice.

This is for a base that the store has no settings for: a new one, or one that came from RDF or from an earlier
release. Where there are settings, `settings.py` has refused a wrong option before anything was read.

The sign of this is a *namesake*: a stored record that has the id of an incoming record, but not the IRI that
this run would give it. A namesake under another base may rightly belong to another catalogue. One under the
same base means that an IRI template has been forgotten or changed.
"""

from collections.abc import Iterable

from marc2rdf.errors import OptionError
from marc2rdf.mapping.mapper import Identity
from marc2rdf.options import DEFAULT_BASE
from marc2rdf.pipeline.run import Run
from marc2rdf.rdf.terms import MC
from marc2rdf.sparql.answers import Queryable
from marc2rdf.sparql.base import find_base, has_records_under
from marc2rdf.updates.lookups import in_groups, rows_for

_ADVICE = "give the same --base, --work-iri and --class-iri as before"


def refuse_other_templates(run: Run, graph: Queryable, namesakes: Iterable[Identity]) -> Identity | None:
    """Raise an error if a namesake was stored under this run's base. Otherwise return one namesake, if any.

    A record's own IRI may come from a template, but its fields and its scheme are always under the base.
    """
    sample = next(in_groups(namesakes), [])
    if not sample:
        return None
    classes_start = f"{run.base}class/"

    by_term = {f"<{namesake.iri}>": namesake for namesake in sample}
    for owner, node in rows_for(graph, list(by_term), "?node", f"?node {MC.about} ?key"):
        namesake = by_term[str(owner)]
        if namesake.scheme is None:
            _, document = run.iris.work(namesake.id)
            start = f"{document}#"
        else:
            start = classes_start
        if node.value.startswith(start):
            raise _stored_under_another_iri(namesake)

    # A class may have no fields of ours, and then only its scheme shows the base.
    for namesake in sample:
        if namesake.scheme and namesake.scheme.startswith(classes_start):
            raise _stored_under_another_iri(namesake)
    return sample[0]


def check_base(run: Run, graph: Queryable, namesake: Identity | None) -> None:
    """Judge the base of a run that has neither replaced nor removed any record.

    If the graph has nothing under that base, an update with the default base has lost its `--base`, and is
    refused. Any other run may be bringing a second catalogue, and gets a warning.
    """
    is_default = run.base == DEFAULT_BASE
    if is_default and namesake and not namesake.iri.startswith(DEFAULT_BASE):
        raise _stored_under_another_iri(namesake)

    stored_base = find_base(graph)
    if stored_base is None or stored_base == run.base or has_records_under(graph, run.base):
        return
    if is_default and run.is_update:
        raise OptionError(
            f"the stored records are under {stored_base}, but these would be under {run.base}; {_ADVICE}"
        )
    run.bookkeeper.warn(
        f"No stored record is under {run.base}, so these were taken for another catalogue than {stored_base}. "
        "If that was not meant, check --base."
    )


def _stored_under_another_iri(namesake: Identity) -> OptionError:
    return OptionError(
        f"record {namesake.id} is stored as <{namesake.iri}>, but would now get another IRI; {_ADVICE}"
    )
