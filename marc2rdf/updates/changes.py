"""What a run brings to a graph. It is set aside on disk, so that the graph is touched only once all is read."""

import dataclasses
import io
import itertools
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import IO

from marc2rdf.files.scratch import DiskSet, scratch_file
from marc2rdf.inputs.batches import RdfDocument
from marc2rdf.mapping.shelf import stem_iri
from marc2rdf.pipeline.converter import DELETED, LISTED, PRUNED, SUPPRESSED, WITHOUT_FIELDS, Converter
from marc2rdf.pipeline.duplicates import StoredLookup, StoredRecords
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.summary import Summary
from marc2rdf.pipeline.triples import rdf_chunks, record_chunks
from marc2rdf.rdf.ntriples import subject_of
from marc2rdf.rdf.terms import Term, plain
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates import compat, descriptions, naming, shelf
from marc2rdf.updates.catalogues import CatalogueChoice, choose_catalogue
from marc2rdf.updates.incoming import IncomingRecord, IncomingRecords
from marc2rdf.updates.known import KnownRecords
from marc2rdf.updates.lookups import has_triples, in_groups
from marc2rdf.updates.notes import StoreNotes
from marc2rdf.updates.planner import UpdatePlan, UpdatePlanner
from marc2rdf.updates.rdf_records import split_records
from marc2rdf.updates.removal import Removal
from marc2rdf.updates.request import LoadRequest
from marc2rdf.updates.stored import stored_stems


@dataclass
class Changes:
    """The plan for a graph: first delete what `removal` names, then add `triples`, and keep `notes` beside it."""

    run: Run
    """The run that was read, with its summary."""
    triples: IO[bytes]
    """A scratch file of N-Triples."""
    removal: Removal
    notes: StoreNotes

    def pieces(self, size: int) -> Iterator[bytes]:
        """Yield the triples to add, in pieces of about `size` bytes that end with a whole line."""
        self.triples.seek(0)
        while piece := self.triples.read(size):
            yield piece + self.triples.readline()

    def subjects(self) -> Iterator[Term]:
        """Yield the subjects that gain or lose a triple. A subject may come more than once."""
        yield from self.removal.subjects()
        yield from self.removal.blank_nodes
        self.triples.seek(0)
        lines = itertools.chain(self.removal.triples, map(bytes.decode, self.triples))
        for subject, _ in itertools.groupby(lines, subject_of):
            yield subject


@contextmanager
def gather(
    request: LoadRequest,
    graph: Queryable | None,
    notes: StoreNotes,
    look_up_stored: StoredLookup | None = None,
) -> Iterator[Changes]:
    """Read all that a request brings, and work out what it changes in a graph. The graph itself is only read.

    `graph` is None when the run will replace the whole graph, so that what is stored does not matter. `notes`
    are the graph's own. `look_up_stored` lets a plain load recognise the records that the graph has already.
    The changes last until the end of the `with` block.
    """
    has_data = graph is not None and has_triples(graph)
    if not has_data:
        notes = dataclasses.replace(notes, may_hold_others=False)
    choice = choose_catalogue(request.options, notes, graph)
    run = _run_for(request, choice, look_up_stored if has_data else None)
    for warning in choice.warnings:
        run.bookkeeper.warn(warning)

    with scratch_file() as triples, closing(Removal()) as removal:
        changes = Changes(run, triples, removal, notes)
        if run.is_update and graph is not None:
            _gather_update(changes, choice, graph, has_data)
        else:
            _gather_additions(changes, choice, graph if has_data else None)
        changes.notes = _notes_after(request, run, choice, notes)
        triples.seek(0)
        yield changes


def _run_for(request: LoadRequest, choice: CatalogueChoice, look_up_stored: StoredLookup | None) -> Run:
    stored = None
    if look_up_stored is not None:
        earlier_options = [
            dataclasses.replace(choice.options, **values) for values in choice.settings.earlier
        ]
        stored = StoredRecords(look_up_stored, list(map(Converter, earlier_options)), giving_way=DiskSet())
    return Run(
        request.sources,
        Converter(choice.options, update=request.update),
        request.listener,
        accept_rdf=not request.are_replies,
        output=request.output,
        are_replies=request.are_replies,
        deletion_lists=request.deletion_lists,
        local_names=choice.settings.offices,
        stored=stored,
    )


def _gather_additions(changes: Changes, choice: CatalogueChoice, graph: Queryable | None) -> None:
    """Plan a run that adds records, and replaces none. `graph` is None if nothing stored will remain."""
    run = changes.run
    changes.triples.writelines(record_chunks(run))
    if graph is None:
        changes.triples.write(run.shared_triples())
        return

    if _has_marc_records(run.summary):
        choice.require_base(run)
        if choice.settings_before is None and changes.notes.catalogues:
            naming.check_base(run, graph, namesake=None)
    if run.shared_nodes.stems or choice.renames_offices:
        run.shared_nodes.stems |= _stems_to_describe_again(run, choice, graph)
    run.shared_nodes.stems |= shelf.stems_on_the_shelf(graph, run.shared_nodes.stems_with_records)
    stems = _note_stored_captions(changes, graph)
    shared_triples = run.shared_triples()
    changes.triples.write(shared_triples)
    if run.stored and run.stored.giving_way:
        changes.removal.add_records(graph, run.stored.giving_way)
        run.bookkeeper.count_stored(replaced=len(run.stored.giving_way), removed=0)
        changes.removal.add_shared(graph, changes.triples, stems)
    else:
        changes.removal.add_shared(graph, io.BytesIO(shared_triples), stems)


def _gather_update(changes: Changes, choice: CatalogueChoice, graph: Queryable, has_data: bool) -> None:
    """Plan an update, in the four steps that this package's docstring lists."""
    run = changes.run
    with closing(IncomingRecords()) as incoming, closing(KnownRecords(run.iris)) as known:
        _read_update(run, incoming, changes)
        has_marc_records = _has_marc_records(run.summary)
        if has_marc_records:
            choice.require_base(run)

        if has_data:
            known.look_up(graph, incoming)
        # An earlier release's records may have been named otherwise than the remembered settings say.
        is_vouched_for = choice.settings_before is not None and not changes.notes.may_hold_others
        checks_names = has_data and has_marc_records and not is_vouched_for
        namesake = naming.refuse_other_templates(run, graph, known.namesakes()) if checks_names else None

        plan = UpdatePlanner(run, graph, incoming, known).resolve()
        if checks_names and not (plan.replaced or plan.removed):
            naming.check_base(run, graph, namesake)

        _write_plan(changes, choice, graph, plan)


def _read_update(run: Run, incoming: IncomingRecords, changes: Changes) -> None:
    """Put the run's records into `incoming`. RDF that belongs to no record is simply added to the graph."""
    for item in run:
        if isinstance(item, RdfDocument) and item.is_only_bibframe:
            changes.triples.writelines(rdf_chunks(run, item))
        elif isinstance(item, RdfDocument):
            for part in split_records(item.chunks(), item.file):
                if isinstance(part, IncomingRecord):
                    incoming.add(part)
                    run.bookkeeper.count_triples(part.triple_count)
                else:
                    changes.triples.write(part)
                    run.bookkeeper.count_triples(part.count(b"\n"))
        else:
            for outcome in item.outcomes:
                record = IncomingRecord.from_outcome(item.file, outcome)
                if record is not None:
                    incoming.add(record)
    run.require_readable()


def _write_plan(changes: Changes, choice: CatalogueChoice, graph: Queryable, plan: UpdatePlan) -> None:
    """Turn the records that arrive and leave into triples, and bring the shared nodes into step with them."""
    run = changes.run
    shared_nodes = run.shared_nodes
    shared_nodes.clear()
    for record in plan.arriving:
        changes.triples.write(record.triples)
        shared_nodes.add(record.identity.iri, record.shared_triples, record.stems)

    removal = changes.removal
    if run.items.described:
        _replace_descriptions(changes, graph, run.items.described, plan)
    removal.add_records(graph, plan.outgoing)

    # Stored numbers may use these stems, whose descriptions change because a Classification record goes or comes.
    bare_stems = removal.cleared_stems | shelf.stems_on_the_shelf(graph, shared_nodes.stems_with_records)
    if _has_marc_records(run.summary) or choice.renames_offices:
        bare_stems |= _stems_to_describe_again(run, choice, graph)
    for stem in bare_stems:
        if f"<{stem_iri(run.iris, stem)}>" not in removal.unused_stems:
            shared_nodes.stems.add(stem)

    stems = _note_stored_captions(changes, graph)
    changes.triples.write(run.shared_triples())
    if has_triples(graph):  # Otherwise nothing can be removed, and the pass over all the triples is spared.
        removal.add_shared(graph, changes.triples, stems)


def _replace_descriptions(changes: Changes, graph: Queryable, described: DiskSet, plan: UpdatePlan) -> None:
    """Clear what a BIBFRAME catalogue describes anew. Where a work's record stays, put our statements back."""
    changes.removal.add_descriptions(graph, described)
    for subjects in in_groups(subject for subject in described if plain(subject) not in plan.outgoing):
        for line in descriptions.our_statements(graph, subjects, with_types=True):
            changes.triples.write(f"{line}\n".encode())


def _note_stored_captions(changes: Changes, graph: Queryable) -> set[Term]:
    """Tell the run which of its stems get their labels from stored records. Return the terms of all its stems."""
    shared_nodes = changes.run.shared_nodes
    stems = {f"<{stem_iri(changes.run.iris, stem)}>" for stem in shared_nodes.stems}
    for stem in shelf.stems_with_records(graph, stems):
        if not changes.removal.clears(stem):
            shared_nodes.stems_with_records.add(stem)
    return stems


def _stems_to_describe_again(run: Run, choice: CatalogueChoice, graph: Queryable) -> set[str]:
    """Return the stored stems whose offices and agencies need new descriptions, although their numbers stay."""
    if choice.renames_offices:
        return stored_stems(graph, run.iris)
    return compat.stems_to_describe(graph, run.iris, has_settings=choice.settings_before is not None)


def _notes_after(request: LoadRequest, run: Run, choice: CatalogueChoice, notes: StoreNotes) -> StoreNotes:
    """Return the notes that the graph will have, and tell the user about its settings."""
    catalogues = dict(notes.catalogues)
    # A base under which nothing is stored may be a slip, and must not become a second catalogue.
    is_first_catalogue = not catalogues and not run.has_rdf and bool(request.options.given)
    if choice.base in catalogues or run.summary.converted or is_first_catalogue:
        catalogues[choice.base] = choice.settings
        run.bookkeeper.note_settings(choice.settings.in_words(choice.base))
    if choice.settings_before is not None:
        for message in choice.settings.changes_since(choice.settings_before):
            run.bookkeeper.warn(message)
    return StoreNotes(
        catalogues=catalogues,
        may_hold_others=notes.may_hold_others or run.has_rdf,
        harvests={**notes.harvests, **request.harvests},
    )


def _has_marc_records(summary: Summary) -> bool:
    """Return whether the run's options named any record. RDF brings its own IRIs, whatever the options are."""
    removing_statuses = (DELETED, LISTED, PRUNED, SUPPRESSED, WITHOUT_FIELDS)
    return bool(summary.converted or any(summary.passed_over[status] for status in removing_statuses))
