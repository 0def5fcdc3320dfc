"""`--prune`: noting which of a folder's records have left the server's list.

Nothing is removed from a store here. The folder gets one more list, in which each such record stands under a
header of our own, and that list is applied like any other. So a graph that is rebuilt from the folder is pruned too.

    <record>
      <header status="pruned"><identifier>oai:library.example:17</identifier></header>
      <metadata><record><leader>...</leader></record></metadata>
    </record>

In OAI-PMH the identifier says which record is meant. SRU has none, so there the metadata is the record itself.
"""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape

from marc2rdf.files.scratch import DiskSet
from marc2rdf.harvesting.fetch import FetchReport
from marc2rdf.harvesting.folder import HarvestFolder
from marc2rdf.harvesting.kept_records import pages_of, records_in
from marc2rdf.harvesting.replies import read_kept_reply, xml_declaration_in
from marc2rdf.mapping.mapper import Identity
from marc2rdf.marc.forms.envelopes import PRUNED_STATUS
from marc2rdf.marc.forms.reply_facts import DELETED_STATUS, ReplyProtocol
from marc2rdf.options import Options
from marc2rdf.pipeline.converter import DELETED, PRUNED, UNDELIVERED, UNREADABLE

_PAGE = b'%s<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>\n%s</ListRecords></OAI-PMH>\n'
_ITEM = b'<record><header status="%s">%s</header><metadata>%s</metadata></record>\n'
_BLANK_RECORD = (
    b'<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader></record>'
)


class _Entry(NamedTuple):
    """One record in a list."""

    name: str
    """What tells it from the folder's other records. It is empty if the record is too damaged to show that."""
    pruned_item: bytes
    """The XML that prunes it, or nothing if it is a deletion already."""


class Pruner:
    """Compares the whole list that this run has fetched with the folder's earlier lists."""

    def __init__(self, folder: HarvestFolder, protocol: ReplyProtocol, options: Options) -> None:
        self._folder = folder
        self._is_oai = protocol is ReplyProtocol.OAI
        self._options = options

    def prune(self, earlier_lists: int, report: FetchReport) -> None:
        """Add a list of the records that only the first `earlier_lists` have, or tell `report` why not."""
        if earlier_lists == 0:
            return
        with closing(DiskSet()) as names:
            for page in pages_of(self._folder.lists_after(earlier_lists)):
                names.update(entry.name for entry in self._entries_in(page))
            doubt = _doubt_about(names, report)
            if doubt:
                report.gaps.append(f"Nothing was pruned, because {doubt}.")
            else:
                self._add_pruned_list(earlier_lists, names)

    def _add_pruned_list(self, earlier_lists: int, settled_names: DiskSet) -> None:
        folder = self._folder
        first = folder.state.pruned_lists
        pages = pages_of(folder.lists_after(first)[: earlier_lists - first])
        folder.begin_list()
        for page in reversed(pages):  # Only the last version of a record says whether it is still stored.
            entries = reversed(list(self._entries_in(page)))
            items = b"".join(
                entry.pruned_item for entry in entries if entry.name and settled_names.add(entry.name)
            )
            if items:
                # A record of SRU is copied as it is, so it needs the encoding of its page.
                folder.add_page(_PAGE % (xml_declaration_in(page.read_bytes()), items))

        folder.state.pruned_lists = earlier_lists
        if folder.state.pages:
            folder.finish_list(moves_date=False)
        else:
            folder.save_state()

    def _entries_in(self, page: Path) -> Iterator[_Entry]:
        return _oai_entries(page) if self._is_oai else _sru_entries(page, self._options)


def _doubt_about(names: DiskSet, report: FetchReport) -> str:
    """Return why a list that has records with these names may not be whole, or nothing if it is."""
    if report.has_shortfall:
        return "the list did not come whole"
    if not names:
        return "the list is empty, as it also is while a server fails or builds its index"
    if "" in names:
        return "a record could not be identified, and it may be one of the stored ones"
    return ""


def _oai_entries(page: Path) -> Iterator[_Entry]:
    for header in read_kept_reply(page, ReplyProtocol.OAI).facts.headers:
        identifier = escape(header.identifier).encode("ascii", "xmlcharrefreplace")
        item = _ITEM % (PRUNED_STATUS.encode(), b"<identifier>%s</identifier>" % identifier, _BLANK_RECORD)
        is_gone = header.status in (DELETED_STATUS, PRUNED_STATUS)
        yield _Entry(header.identifier, b"" if is_gone else item)


def _sru_entries(page: Path, options: Options) -> Iterator[_Entry]:
    records = list(records_in(page, options))
    # A diagnostic in place of a record is not among the records.
    if len(records) < read_kept_reply(page, ReplyProtocol.SRU).facts.record_count:
        yield _Entry("", b"")
    for frame, outcome in records:
        if outcome.status in (UNREADABLE, UNDELIVERED):
            yield _Entry("", b"")
        elif outcome.identity and outcome.identity.iri and isinstance(frame, bytes):
            is_gone = outcome.status in (DELETED, PRUNED)
            item = b"" if is_gone else _ITEM % (PRUNED_STATUS.encode(), b"", frame)
            yield _Entry(_name_in_sru(outcome.identity), item)


def _name_in_sru(identity: Identity) -> str:
    """Return a record's IRI, or for a class its edition and id, which stay the same when it is renumbered."""
    is_class = identity.scheme is not None
    return f"{identity.scheme} {identity.id}" if is_class and identity.id else identity.iri
