"""The place of RDF among the inputs of a run, and what the user is told when it has nothing to use."""

import itertools
from collections.abc import Iterator
from contextlib import closing

from marc2rdf.errors import NotMarcError
from marc2rdf.files.scratch import DiskSet
from marc2rdf.inputs.batches import FileFault, InputItem, RdfDocument, RunItem, UnparsedRdf
from marc2rdf.inputs.bibframe.signs import NUMBERS_LOOKED_FOR
from marc2rdf.inputs.sources import Inputs
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.rdf.iris import Iris
from marc2rdf.wording import counted

_NAMES_IN_A_MESSAGE = 3


class RunItems:
    """The items of some inputs, with their RDF parsed, and with a record for each BIBFRAME work.

    Those records come after all the other sources, and before the lists of deletions. The triples of an RDF
    input are yielded only with `accept_rdf`. Without it, RDF must be a BIBFRAME catalogue.
    """

    def __init__(self, inputs: Inputs, iris: Iris, *, accept_rdf: bool, is_update: bool) -> None:
        self._inputs = inputs
        self._iris = iris
        self._accept_rdf = accept_rdf
        self._documents: list[RdfDocument] = []
        self.described = DiskSet() if is_update else None
        """In an update, the works, instances and items that a catalogue describes, once all has been read."""

    def __iter__(self) -> Iterator[RunItem]:
        items = self._inputs.source_items()
        for item in items:
            if isinstance(item, UnparsedRdf):
                yield from self._from_first_rdf(item, items)
            else:
                yield item
        for item in self._inputs.deletion_items():
            assert not isinstance(item, UnparsedRdf)  # The reader of those lists refuses RDF.
            yield item

    def warnings(self, *, found_records: bool) -> Iterator[str]:
        """Yield what the user should know about the RDF inputs, once all have been read."""
        for document in self._documents:
            if document.invalid_iris:
                yield (
                    f"{document.file}: characters that an IRI cannot hold were escaped in "
                    f"{counted(document.invalid_iris, 'place')}, such as <{document.first_invalid_iri}>."
                )
        nothing_to_use = self.nothing_to_use()
        if nothing_to_use and not found_records:
            yield nothing_to_use

    def nothing_to_use(self) -> str | None:
        """Return what to say if no record was converted, or None if there was no RDF, or some of marc2rdf's own."""
        has_our_rdf = self._accept_rdf and any(document.has_our_rdf for document in self._documents)
        names = [document.file for document in self._documents if document.extents]
        if has_our_rdf or not names:
            return None
        shown = ", ".join(names[:_NAMES_IN_A_MESSAGE]) + (
            " and others" if names[_NAMES_IN_A_MESSAGE:] else ""
        )
        ours = "its own triples, and for " if self._accept_rdf else ""
        return (
            f"{shown}: no call number was found in this RDF. marc2rdf looked for {ours}{NUMBERS_LOOKED_FOR}."
        )

    def _from_first_rdf(self, first: UnparsedRdf, later_items: Iterator[InputItem]) -> Iterator[RunItem]:
        """Yield the rest of the sources. A run without RDF never comes here, and so need not import its parser."""
        from marc2rdf.inputs.bibframe.rdf_inputs import RdfInputs

        with closing(RdfInputs(self._iris)) as rdf_inputs:
            self._documents = rdf_inputs.documents
            for item in itertools.chain([first], later_items):
                if not isinstance(item, UnparsedRdf):
                    yield item
                    continue
                document = rdf_inputs.add(item)
                if self._accept_rdf and not document.is_only_bibframe:
                    yield document
                elif not document.has_bibframe:
                    yield _not_a_catalogue(item)

            if self.described is not None:
                rdf_inputs.keep_latest_descriptions(self.described)
            for catalogue_item in rdf_inputs.catalogue_items():
                if self._accept_rdf or not isinstance(catalogue_item, RdfDocument):
                    yield catalogue_item


def _not_a_catalogue(rdf: UnparsedRdf) -> FileFault:
    """Return the fault of RDF that cannot be converted, or raise an error if the user named that very file."""
    cause = f"it seems to be RDF, but no BIBFRAME catalogue. marc2rdf looked for {NUMBERS_LOOKED_FOR}"
    if rdf.named_by_user:
        raise NotMarcError(f"{rdf.file}: not MARC: {cause}")
    return FileFault(rdf.file, Fault(Cause.NOT_MARC, (cause,)))
