"""A run as JSKOS, an item a line."""

import json
from collections.abc import Iterator
from contextlib import closing

from marc2rdf.files.scratch import scratch_database, writing_scratch
from marc2rdf.jskos.items import JskosItem, Statements
from marc2rdf.pipeline.run import Run


def jskos_lines(run: Run, format: str) -> Iterator[bytes]:
    """Give the concepts, the mappings or the schemes. What has a URI is written once."""
    with closing(scratch_database("CREATE TABLE items (uri UNIQUE, held)")) as database:
        for item, can_wait in _items(run, format):
            line = json.dumps(item, ensure_ascii=False).encode() + b"\n"
            if "uri" not in item:
                yield line
                continue
            # What is only cited waits for the end, since a record of its own may still come.
            with writing_scratch():
                database.execute(
                    "DELETE FROM items WHERE uri = ? AND held IS NOT NULL AND NOT ?", (item["uri"], can_wait)
                )
                is_new = database.execute(
                    "INSERT OR IGNORE INTO items VALUES (?, ?)", (item["uri"], line if can_wait else None)
                ).rowcount
            if is_new and not can_wait:
                yield line
        held = database.execute("SELECT held FROM items WHERE held IS NOT NULL ORDER BY rowid")
        yield from (line for (line,) in held)


def _items(run: Run, format: str) -> Iterator[tuple[JskosItem, bool]]:
    for _, outcome in run.outcomes():
        if outcome.triples and set(outcome.tags) != {"086"}:
            yield from _of_format(Statements(outcome.triples, run.iris), format, is_record=True)
    run.require_readable()
    yield from _of_format(Statements(run.shared_triples(), run.iris), format, is_record=False)


def _of_format(statements: Statements, format: str, is_record: bool) -> Iterator[tuple[JskosItem, bool]]:
    if format == "jskos-mappings":
        yield from ((mapping, False) for mapping in statements.mappings())
    elif format == "jskos-schemes":
        yield from ((scheme, is_record) for scheme in statements.schemes())
    else:
        yield from ((concept, False) for concept in statements.concepts())
        yield from ((concept, True) for concept in statements.built_numbers())
