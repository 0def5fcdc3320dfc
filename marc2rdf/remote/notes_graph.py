"""The graph in which a triple store keeps the notes of a published graph.

The notes of `<https://library.example/graph>` are in `<https://library.example/graph-settings>`. They are one
text, which is cut into numbered parts, so that no literal is too long for a store or a proxy:

    <https://library.example/graph-settings#00000> rdf:value "{\\"catalogues\\": ..." .

The notes change in the same transaction as the data. In case a store breaks a transaction off without undoing it,
the first operation flags the notes as unfinished, and only the last takes the flag away.
"""

from marc2rdf.rdf.terms import RDF, text
from marc2rdf.remote.triple_store import TripleStore, operation_to_mark
from marc2rdf.updates.lookups import has_any, rows_for

_CHARACTERS_IN_A_PART = 20_000


class NotesGraph:
    """Reads and encodes the notes of one graph. `RemoteGraph` writes them, in the same step as the data."""

    def __init__(self, store: TripleStore, data_graph: str) -> None:
        self.iri = f"{data_graph}-settings"
        self._store = store
        self._endpoint = store.endpoint(self.iri)

    def read(self) -> str | None:
        """Return the text of the notes, or None if the graph has none."""
        rows = rows_for(self._endpoint, [RDF.value], "?text ?part", "?part ?key ?text")
        text_by_part = {part.value: part_text.value for _, part_text, part in rows}
        return "".join(text_by_part[part] for part in sorted(text_by_part)) or None

    def is_unfinished(self) -> bool:
        """Return whether a change to the data was begun, and neither finished nor undone."""
        return has_any(self._endpoint, f"?user <{self.iri}> ?flag")

    def holds(self, notes: str) -> bool:
        """Return whether the graph has this text, and no flag."""
        return self.read() == notes and not self.is_unfinished()

    def around(self, operations: list[str], staged_notes: str) -> list[str]:
        """Return the updates that change the data by `operations`, and the notes to those in a staging graph."""
        return [
            operation_to_mark(self.iri),
            *operations,
            *self._store.operations_to_copy(staged_notes, self.iri),
        ]

    def as_ntriples(self, notes: str) -> bytes:
        """Return the triples that hold a text."""
        # A graph's IRI may have a fragment already, and an IRI can have only one.
        separator = "-" if "#" in self.iri else "#"
        lines = []
        for number, start in enumerate(range(0, len(notes), _CHARACTERS_IN_A_PART)):
            part = notes[start : start + _CHARACTERS_IN_A_PART]
            lines.append(f"<{self.iri}{separator}{number:05}> {RDF.value} {text(part)} .\n")
        return "".join(lines).encode()
