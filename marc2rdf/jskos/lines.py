"""A whole run as JSKOS, with one JSON item on each line.

An import must meet every URI once, but many records may cite the same built number or edition, and a full
description of it may come anywhere in the input. So an item that is only cited is held back on disk until the
end of the run, and is dropped if a full description turns up.
"""

import json
from collections.abc import Iterator
from contextlib import closing
from typing import NamedTuple

from marc2rdf.files.scratch import scratch_database
from marc2rdf.jskos.items import ItemBuilder, JskosItem
from marc2rdf.pipeline.run import Run
from marc2rdf.wording import counted


class _Candidate(NamedTuple):
    """An item that will be written unless another with the same URI wins."""

    item: JskosItem
    is_only_cited: bool


def jskos_lines(run: Run, format: str) -> Iterator[bytes]:
    """Carry out a run, and yield the lines of `jskos` (the concepts), `jskos-mappings` or `jskos-schemes`."""
    concepts_without_scheme = 0
    with closing(_SeenUris()) as seen:
        for item, is_only_cited in _candidates_of_run(run, format):
            line = json.dumps(item, ensure_ascii=False).encode() + b"\n"
            if "uri" not in item:  # Mappings have none.
                yield line
            elif is_only_cited:
                seen.hold_back(item["uri"], line)
            elif seen.claim(item["uri"]):
                yield line
                if format == "jskos" and "inScheme" not in item:
                    concepts_without_scheme += 1
        yield from seen.held_lines()
    if concepts_without_scheme:
        run.bookkeeper.warn(
            f"jskos-server will drop {counted(concepts_without_scheme, 'concept')} without inScheme, because "
            "no 084 $a names the scheme. Name it with --default-scheme, as in --default-scheme ddc/23, "
            "for the concepts, the schemes and the mappings alike."
        )


class _SeenUris:
    """The URIs met so far, on disk. A row's `held_line` is NULL once the item has been written."""

    def __init__(self) -> None:
        self._database = scratch_database("CREATE TABLE items (uri UNIQUE, held_line)")

    def hold_back(self, uri: str, line: bytes) -> None:
        """Keep a line for the end, unless its URI has been met before."""
        self._database.execute("INSERT OR IGNORE INTO items VALUES (?, ?)", (uri, line))

    def claim(self, uri: str) -> bool:
        """Drop any line held for a URI, and return whether the URI has yet to be written."""
        self._database.execute("DELETE FROM items WHERE uri = ? AND held_line IS NOT NULL", (uri,))
        cursor = self._database.execute("INSERT OR IGNORE INTO items VALUES (?, NULL)", (uri,))
        return cursor.rowcount == 1

    def held_lines(self) -> Iterator[bytes]:
        """Yield the lines that are still held, in the order in which they came."""
        rows = self._database.execute(
            "SELECT held_line FROM items WHERE held_line IS NOT NULL ORDER BY rowid"
        )
        for (line,) in rows:
            yield line

    def close(self) -> None:
        self._database.close()


def _candidates_of_run(run: Run, format: str) -> Iterator[_Candidate]:
    for _, outcome in run.outcomes():
        # A record with only 086 has no items of its own: its agency, office and stem are shared nodes.
        if outcome.triples and set(outcome.tags) != {"086"}:
            yield from _candidates(ItemBuilder(outcome.triples, run.iris), format, is_record=True)
    run.require_readable()
    yield from _candidates(ItemBuilder(run.shared_triples(), run.iris), format, is_record=False)


def _candidates(builder: ItemBuilder, format: str, is_record: bool) -> Iterator[_Candidate]:
    if format == "jskos-mappings":
        for mapping in builder.mappings():
            yield _Candidate(mapping, is_only_cited=False)
    elif format == "jskos-schemes":
        # Schemes are described among the shared nodes. A record only cites them.
        for scheme in builder.schemes():
            yield _Candidate(scheme, is_only_cited=is_record)
    else:
        for concept in builder.concepts():
            yield _Candidate(concept, is_only_cited=False)
        for concept in builder.built_numbers():
            yield _Candidate(concept, is_only_cited=True)
