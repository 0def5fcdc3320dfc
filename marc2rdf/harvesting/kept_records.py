"""Looking again at the records in the folder's pages, without applying them to anything."""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from marc2rdf.errors import NotMarcError
from marc2rdf.inputs.batches import Batch
from marc2rdf.inputs.sources import Inputs
from marc2rdf.marc.forms.common import Frame
from marc2rdf.options import Options
from marc2rdf.pipeline.converter import Converter, Outcome

# `newest_iris` runs every night, so it reads only the last pages.
_SAMPLE_SIZE = 20
_MAX_SAMPLED_PAGES = 200


class KeptRecord(NamedTuple):
    """One record of a page: its XML, and what an update would make of it."""

    frame: Frame
    outcome: Outcome


def pages_of(lists: Iterable[Path]) -> list[Path]:
    """Return the pages of some lists, from the oldest to the newest."""
    return [page for folder in lists for page in sorted(folder.glob("*.xml"))]


def records_in(page: Path, options: Options) -> Iterator[KeptRecord]:
    """Yield the records of a page, deletions included."""
    convert = Converter(options, update=True)
    with suppress(NotMarcError):  # Such a page was reported when it was applied.
        for item in Inputs(page, options, accept_rdf=False, output=None):
            if isinstance(item, Batch):
                for (_, frame), outcome in zip(item.frames, convert(item), strict=True):
                    yield KeptRecord(frame, outcome)


def newest_iris(lists: list[Path], options: Options) -> list[str]:
    """Return the IRIs of a few of the last works and classes that some lists leave in a graph."""
    iris = []
    later_names: set[str] = set()
    for page in itertools.islice(reversed(pages_of(lists)), _MAX_SAMPLED_PAGES):
        for _, outcome in reversed(list(records_in(page, options))):
            if outcome.identity is None:
                continue
            names = {outcome.identity.iri, outcome.identity.id, outcome.identity.oai_identifier} - {""}
            if outcome.iri and later_names.isdisjoint(names):
                iris.append(outcome.iri)
            later_names |= names
        if len(iris) >= _SAMPLE_SIZE:
            break
    return iris[:_SAMPLE_SIZE]
