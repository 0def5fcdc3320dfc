"""`to_marc`: the works and classes of a graph, as brief MARC records."""

import os
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from typing import IO

from marc2rdf.brief.classes import class_record
from marc2rdf.brief.reading import described_in
from marc2rdf.brief.works import work_record
from marc2rdf.errors import InputError, OptionError
from marc2rdf.files.outputs import Output, open_output
from marc2rdf.files.suffixes import choose_format
from marc2rdf.inputs.sources import Sources
from marc2rdf.marc.writing import FORM_BY_SUFFIX, WRITERS, DoesNotFitError, Writer
from marc2rdf.options import Options
from marc2rdf.pipeline.listener import Listener, listener_or, owning_its_errors
from marc2rdf.rdf.iris import checked_iri, without_variant
from marc2rdf.rdf.records import RecordKind
from marc2rdf.rdf.terms import plain
from marc2rdf.remote.servers import Credentials, checked_url
from marc2rdf.sparql.answers import Queryable
from marc2rdf.store.embedded import open_store
from marc2rdf.store.loading import store_of
from marc2rdf.wording import counted

# The fields that the graph holds whole, and which the summary therefore counts.
_KEPT_TAGS = ("085", "086", "683", "686", "765", "880")


@dataclass
class BriefRecords:
    """What `to_marc` wrote. It prints as a summary of three lines."""

    works: int = 0
    classes: int = 0
    fields: Counter[str] = field(default_factory=Counter)
    """The fields that were given back whole, by tag."""
    duplicates: int = 0
    """The records that have the id, or the class number, of an earlier one."""
    unwritten: dict[str, str] = field(default_factory=dict)
    """By their IRIs, the works and classes that could not be written, and why."""

    @property
    def written(self) -> int:
        """The number of records in the output."""
        return self.works + self.classes

    @property
    def complete(self) -> bool:
        """Whether every work and class was written."""
        return not self.unwritten

    def __str__(self) -> str:
        fields = ", ".join(f"{tag} ({count:,})" for tag, count in sorted(self.fields.items()))
        return (
            f"{counted(self.written, 'brief record')} written: {self.works:,} Bibliographic, "
            f"{self.classes:,} Classification.\n"
            f"Fields: {fields or 'none'}.\n"
            "These are brief records. Merge their fields into yours by the id in 001, "
            "and never load them over full records."
        )


def to_marc(
    sources: "Sources | None" = None,
    output: Output | None = None,
    *,
    store: str | os.PathLike[str] | None = None,
    endpoint: str | None = None,
    graph: str | None = None,
    format: str | None = None,
    credentials: Credentials | None = None,
    options: Options | None = None,
    listener: Listener | None = None,
) -> BriefRecords:
    """Write a brief MARC record for each work and class of a graph, and return the counts.

        marc2rdf.to_marc("records.ttl", "brief.mrc")
        marc2rdf.to_marc(store="catalogue", output="brief.xml")

    The graph is in exactly one of `sources` (our RDF, BIBFRAME or MARC), a `store` and an `endpoint`. `graph` and
    `credentials` are for an endpoint. `format` is iso2709, marcxml or marcedit; without it, the ending of the
    output's name decides.

    A record has its id, its 085, 086, 683, 686 and 765, and what those fields need to convert again. Merge such
    records into a catalogue by id, and never load them over full ones. A record that the format cannot hold is
    left out, and `complete` is then false.
    """
    if output is None:
        raise OptionError("name the output, as a path or a binary stream")
    writer = WRITERS[choose_format(format, output, FORM_BY_SUFFIX, "iso2709")]
    if [sources, store, endpoint].count(None) != 2:
        raise OptionError("give either files, or a store, or an endpoint")
    if graph is not None and endpoint is None:
        raise OptionError("a graph can only be chosen at an endpoint")

    with ExitStack() as stack:
        # The output is opened first, so that a wrong name shows before a long load.
        stream = stack.enter_context(open_output(output))
        data: Queryable
        if endpoint is not None:
            data = stack.enter_context(_endpoint_at(endpoint, graph, credentials))
        else:
            folder = stack.enter_context(store_of(sources, store, options, listener, output))
            data = stack.enter_context(closing(open_store(folder)))
        result = _write_records(data, stream, writer, listener_or(Listener, listener))
        if not result.written and result.complete:
            advice = (
                "; if the data is in a named graph, give it with --graph" if endpoint and not graph else ""
            )
            raise InputError(
                f"the graph has no class, and no work with an 085, an 086 or a Dewey number{advice}"
            )
    return result


@contextmanager
def _endpoint_at(endpoint: str, graph: str | None, credentials: Credentials | None) -> Iterator[Queryable]:
    # The HTTP client is slow to import, and only an endpoint needs it.
    from marc2rdf.remote.endpoint import Endpoint
    from marc2rdf.remote.http import Client

    url = checked_url(endpoint)
    graph_iri = checked_iri(graph, "the graph") if graph else None
    with closing(Client(credentials or Credentials.find(url))) as client:
        yield Endpoint(client, url, graph_iri)


def _write_records(data: Queryable, stream: IO[bytes], writer: Writer, listener: Listener) -> BriefRecords:
    result = BriefRecords()
    stream.write(writer.start)
    for described in described_in(data, owning_its_errors(listener.on_progress)):
        iri = plain(described.subject)
        is_work = described.kind is RecordKind.WORK
        try:
            record = work_record(described) if is_work else class_record(described)
            if record is None:
                continue
            stream.write(writer.record(record))
        except DoesNotFitError as error:
            result.unwritten[iri] = str(error)
            continue
        if is_work:
            result.works += 1
        else:
            result.classes += 1
        if without_variant(iri) != iri:
            result.duplicates += 1
        result.fields.update(written.tag for written in record.written if written.tag in _KEPT_TAGS)
    stream.write(writer.end)
    return result
