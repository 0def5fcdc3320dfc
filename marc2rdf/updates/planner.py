"""The last state of each record, found by playing an update's records in order over the stored ones."""

from collections.abc import Iterator
from typing import Any

from marc2rdf.files.scratch import scratch_database
from marc2rdf.mapping.mapper import Identity
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.pipeline.converter import DELETED, Outcome
from marc2rdf.pipeline.run import Run
from marc2rdf.rdf.iris import without_variant
from marc2rdf.rdf.terms import DCTERMS, SKOS
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates import stored
from marc2rdf.updates.matching import Change, Match, State, is_another, is_named_by, split_identifier

_IDENTITY = "iri, id, notation, scheme, source"
# A state's `change` is NULL if it is the stored one. `replaces` counts the stored records that it stands for.
_SCHEMA = f"""
    CREATE TABLE changes ({_IDENTITY}, document, file, position, name, status, shares_header, tags, shared, stems, triples);
    CREATE INDEX changes_by_id ON changes (id);
    CREATE INDEX changes_by_source ON changes (source);
    CREATE TABLE states ({_IDENTITY}, is_own, document, plain_iri, change, replaces, UNIQUE (iri));
    CREATE INDEX states_by_iri ON states (plain_iri);
    CREATE INDEX states_by_id ON states (id);
    CREATE INDEX states_by_source ON states (source);
    CREATE TABLE gone (iri);
"""
_CANDIDATES = f"""
    SELECT {_IDENTITY}, is_own, document FROM states WHERE plain_iri = ? OR id = NULLIF(?, '') OR source = NULLIF(?, '')
"""
_IN_ORDER = f"""
    SELECT rowid, document, file, position, name, status, shares_header, length(triples), {_IDENTITY}
    FROM changes ORDER BY rowid
"""
_ARRIVING = "FROM changes WHERE rowid IN (SELECT change FROM states) ORDER BY rowid"


class UpdatePlanner:
    """Every record of an update, on disk."""

    def __init__(self, run: Run, graph: Queryable) -> None:
        self._run, self._graph = run, graph
        self._database = scratch_database(_SCHEMA)
        self._ends_in_ids: dict[str, bool] = {}
        self._document, self._last_place = 0, ("", 0)

    def add(self, file: str, outcome: Outcome) -> None:
        """Take a record. One that can be neither found nor stored changes nothing."""
        self._document += file != self._last_place[0] or outcome.position <= self._last_place[1]
        own, self._last_place = outcome.identity, (file, outcome.position)
        if own is None or not (own.iri or own.oai_identifier or outcome.status == DELETED):
            return
        repository, end = split_identifier(own.oai_identifier)
        if own.oai_identifier and own.id and own.id != end and not outcome.shares_header:
            self._ends_in_ids[repository] = False
        place = (self._document, file, outcome.position, outcome.name, outcome.status, outcome.shares_header)
        content = (" ".join(outcome.tags), outcome.scheme_triples, "\n".join(outcome.stems), outcome.triples)
        self._database.execute(f"INSERT INTO changes VALUES ({'?, ' * 14}?)", (*own, *place, *content))

    def look_up(self) -> None:
        """Fetch the stored records that the changes may concern."""
        headers = self._column("source FROM changes WHERE iri = '' AND source != ''")
        wanted = [
            (DCTERMS.identifier, self._column("DISTINCT id FROM changes WHERE id != ''")),
            (DCTERMS.identifier, (split_identifier(each)[1] for each in headers)),
            (SKOS.notation, self._column("DISTINCT notation FROM changes WHERE notation != ''")),
            (DCTERMS.source, self._column("DISTINCT source FROM changes WHERE source != ''")),
        ]
        for predicate, values in wanted:
            for identity in stored.records_with(self._graph, predicate, values):
                self._enter(State(identity, is_named_by(self._run.iris, identity)), None, 1)

    def namesakes(self) -> Iterator[Identity]:
        """Give the stored records that have the id of one in the update, but are named in another way."""
        rows = self._database.execute(f"SELECT {_IDENTITY} FROM states WHERE NOT is_own AND id != ''")
        return map(Identity._make, rows)

    def play(self) -> None:
        """Let each change take the place of its earlier selves, and count what that does to the stored ones."""
        summary = self._run.summary
        changes = self._database.execute(_IN_ORDER)
        for row, document, file, position, name, status, shares_header, size, *names in changes:
            own = Identity(*names)
            change = Change(State(own, is_named_by(self._run.iris, own), document), not size, shares_header)
            match = change.earlier_selves(self._candidates(own.iri, own.id, own.oai_identifier))
            # A deleted header has no other name. A deleted record of another format is none of ours.
            is_header = status == DELETED and not own.iri and name == own.oai_identifier
            if is_header and not match.certain:
                match = self._by_end_of(own.oai_identifier)
            is_deletion = is_header or (status == DELETED and own.iri != "")
            if fault := self._doubt(change, match, row, is_deletion):
                self._run.report(fault.finding(self._run.converter.language, file, position, name))
            replaces = sum(self._supersede(each) for each in match.certain)
            if size:
                self._enter(change.state, row, replaces)
            else:
                summary.removed += replaces
        (summary.replaced,) = self._column("COALESCE(SUM(replaces), 0) FROM states WHERE change IS NOT NULL")

    def gone(self) -> Iterator[str]:
        """Give the IRIs of the stored works and classes that are replaced or removed."""
        return self._column("iri FROM gone")

    def triples(self) -> Iterator[bytes]:
        """Give the triples of the last states."""
        return self._column(f"triples {_ARRIVING}")

    def shared_triples(self) -> list[str]:
        """List the lines that describe what the last states share."""
        lines = (line for each in self._column(f"shared {_ARRIVING}") for line in each.split("\n")[:-1])
        return [f"{line}\n" for line in dict.fromkeys(lines)]

    def stems(self) -> set[str]:
        """Give the SuDoc stems of the last states."""
        return {stem for each in self._column(f"stems {_ARRIVING}") for stem in each.split("\n") if stem}

    def close(self) -> None:
        """Forget everything."""
        self._database.close()

    def _column(self, selection: str) -> Iterator[Any]:
        return (value for (value,) in self._database.execute(f"SELECT {selection}"))

    def _candidates(self, iri: str, record_id: str, source: str) -> list[State]:
        rows = self._database.execute(_CANDIDATES, (iri, record_id, source))
        return [State(Identity(*names), bool(is_own), document) for *names, is_own, document in rows]

    def _by_end_of(self, identifier: str) -> Match:
        """Match a deleted header to a record without an identifier, where no other can be meant."""
        repository, end = split_identifier(identifier)
        fitting = [
            each for each in self._candidates("", end, "") if each.is_own and not each.identity.oai_identifier
        ]
        if fitting and repository not in self._ends_in_ids:
            self._ends_in_ids[repository] = stored.ends_in_ids(self._graph, repository)
        is_certain = (
            len(fitting) == 1
            and self._ends_in_ids[repository]
            and self._run.converter.options.id_field == "001"
        )
        return Match(fitting, []) if is_certain else Match([], fitting)

    def _doubt(self, change: Change, match: Match, row: int, is_deletion: bool) -> Fault | None:
        if match.doubtful:
            return Fault(Cause.MAY_BE_ANOTHER, (", ".join(each.identity.iri for each in match.doubtful[:3]),))
        if is_deletion and not match.certain:
            return Fault(Cause.NOTHING_TO_DELETE)
        for earlier in (each.identity for each in match.certain):
            # Two records may be changing places.
            column, name = (
                ("source", earlier.oai_identifier) if earlier.oai_identifier else ("id", earlier.id)
            )
            comes_later = f"SELECT 1 FROM changes WHERE {column} = ? AND rowid > ?"
            is_displaced = is_another(change.state.identity, earlier)
            if is_displaced and not self._database.execute(comes_later, (name, row)).fetchone():
                return Fault(Cause.DISPLACED, (name,))
        return None

    def _enter(self, state: State, change: int | None, replaces: int) -> None:
        plain_iri = without_variant(state.identity.iri)
        row = (*state.identity, state.is_own, state.document, plain_iri, change, replaces)
        self._database.execute(f"INSERT OR IGNORE INTO states VALUES ({'?, ' * 9}?)", row)

    def _supersede(self, state: State) -> int:
        """Drop a state, and give the number of stored records that it stood for."""
        execute, iri, summary = self._database.execute, (state.identity.iri,), self._run.summary
        ((change, replaces),) = execute("SELECT change, replaces FROM states WHERE iri = ?", iri)
        execute("DELETE FROM states WHERE iri = ?", iri)
        if change is None:
            execute("INSERT INTO gone VALUES (?)", iri)
            return 1
        ((status, tags, triples),) = execute(
            "SELECT status, tags, triples FROM changes WHERE rowid = ?", (change,)
        )
        summary.triples -= triples.count(b"\n")
        if status:  # RDF is counted in triples alone.
            summary.converted -= 1
            summary.passed_over["superseded"] += 1
            summary.fields.subtract(tags.split())
        return int(replaces)
