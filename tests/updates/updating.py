"""A month's changes, which the embedded store and remote ones must apply alike, and ways to look at the result."""

from functools import partial

from pyoxigraph import Store

import marc2rdf
from marc2rdf.store.embedded import EmbeddedStore
from marc2rdf.store.repeats import look_up_stored
from marc2rdf.store.writing import apply_changes
from marc2rdf.updates.changes import gather
from marc2rdf.updates.notes import StoreNotes
from marc2rdf.updates.request import LoadRequest
from tests.support.records import CLASS, DELETED, record
from tests.support.running import converted, graph_of

DDC = "084 0#$addc$c23"
UNTOUCHED = [record("001 stays", "086 0#$aA 1:"), record("001 c1", "084 0#$alcc", "153 ##$aQ", leader=CLASS)]
BEFORE = [
    *UNTOUCHED,
    record("001 changes", "086 0#$aA 2:$zA 3:", "086 0#$aA 4:", "245 10$aOld"),
    record("001 changes", "086 0#$aA 5:", "245 10$aA duplicate"),
    record("001 loses-its-086", "086 0#$aA 6:"),
    record("001 deleted", "086 0#$aA 7:"),
    record("001 harvested", "086 0#$aA 8:"),
    record("001 c1", DDC, "153 ##$a500", "683 0#$iSee$a510", leader=CLASS),
    record("001 c2", DDC, "153 ##$a600", leader=CLASS),
]
NEW = [
    record("001 changes", "086 0#$aB 2:", "245 10$aNew"),
    record("001 added", "086 0#$aB 3:"),
    record("001 c1", DDC, "153 ##$a510$jRenumbered", leader=CLASS),
]
CHANGES = [
    record("001 changes", "086 0#$aB 1:"),
    *NEW,
    record("001 loses-its-086", "245 10$aPlain"),
    record("001 deleted", leader=DELETED),
    record("001 c2", DDC, leader=CLASS.replace("nw", "dw")),
    b'<OAI-PMH><record><header status="deleted"><identifier>oai:x.test:harvested</identifier></header></record></OAI-PMH>',
]
AFTER = UNTOUCHED + NEW
EVERYTHING = "CONSTRUCT WHERE { ?s ?p ?o }"


class MemoryStore:
    """A graph in memory that takes the same plans as a real store, without the cost of its files."""

    def __init__(self, sources=None, **options):
        self._graph = Store()
        self.notes = StoreNotes()
        if sources is not None:
            self.load(sources, **options)

    def load(self, sources, update=False, delete=None, **options):
        request = LoadRequest.of(
            sources, update=update, delete=delete, options=marc2rdf.Options(**options), listener=None
        )
        with gather(
            request, EmbeddedStore(self._graph), self.notes, partial(look_up_stored, self._graph)
        ) as changes:
            apply_changes(self._graph, changes, progress=lambda done: None)
        self.notes = changes.notes
        return changes.run.summary

    def forget_settings(self):
        """Become like a store of version 1.0 or 1.1."""
        self.notes = StoreNotes()
        return self

    def update(self, sources, **options):
        return self.load(sources, update=True, **options)

    def contents(self):
        return set(graph_of(b"".join(f"{quad.triple} .\n".encode() for quad in self._graph)))


def contents(store):
    """Return the triples of the store in a folder."""
    return set(marc2rdf.query(EVERYTHING, store=store).to_graph())


def fresh(sources, **options):
    """Return the triples of a fresh conversion."""
    return set(graph_of(converted(sources, **options).triples))
