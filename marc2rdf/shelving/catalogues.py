"""Comparing a list with a catalogue: MARC, RDF or a store.

All three are asked in the same way, as a store. Of MARC, only the records that may match are loaded, so a whole
catalogue costs little more than converting it.
"""

import os
import re
from collections.abc import Iterator
from contextlib import closing

from pyoxigraph import Literal, NamedNode

from marc2rdf.files.scratch import scratch_file
from marc2rdf.inputs.batches import RdfDocument
from marc2rdf.numbers import sudoc
from marc2rdf.pipeline.listener import Listener
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.triples import rdf_chunks
from marc2rdf.rdf.terms import MC, plain
from marc2rdf.rows import Row
from marc2rdf.shelving.matches import Match, Matches, MatchKind
from marc2rdf.sparql import syntax
from marc2rdf.store.embedded import EmbeddedStore, open_store
from marc2rdf.store.loading import store_of

_NODES_PER_QUERY = 1000
_SORT_KEY_TRIPLE = re.compile(rf'{re.escape(MC.sortKey)} (".*") \.')
_DETAILS = """
PREFIX bf: <http://id.loc.gov/ontologies/bibframe/>
PREFIX dcterms: <http://purl.org/dc/terms/>
PREFIX lv: <http://purl.org/lobid/lv#>
PREFIX mc: <https://w3id.org/marc2rdf/ns#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>

SELECT ?record ?number ?current ?title ?url ?scheme ?kind ?serial
WHERE {
    %s
    ?field ?role ?node .
    FILTER (?role IN (mc:number, mc:cancelledNumber))
    ?node rdfs:label ?number ; mc:about ?work .
    ?work dcterms:identifier ?record .
    OPTIONAL { ?node bf:source ?scheme }
    OPTIONAL { ?work rdfs:label ?title }
    OPTIONAL { ?work lv:fulltextOnline ?url }
    OPTIONAL { ?field mc:number ?nodeInField . ?nodeInField rdfs:label ?inField }
    OPTIONAL { ?work bf:classification ?nodeInWork . ?otherField mc:number ?nodeInWork . ?nodeInWork rdfs:label ?inWork }
    BIND (IF(?role = mc:number, "number", "cancelled") AS ?kind)
    BIND (IF(?role = mc:number, ?number, COALESCE(?inField, ?inWork)) AS ?current)
    BIND (IF(EXISTS { ?work a bf:Serial }, 1, 0) AS ?serial)
}
"""


def offer_store(folder: str | os.PathLike[str], matches: Matches) -> int:
    """Offer the numbers of a store to `matches`, and return how many it has."""
    count = 0
    nodes = []
    with closing(open_store(folder)) as embedded:
        # A sort key ends with its number, and one pass over the keys is much faster than any query.
        for quad in embedded.store.quads_for_pattern(None, NamedNode(plain(MC.sortKey)), None):
            if not (isinstance(quad.subject, NamedNode) and isinstance(quad.object, Literal)):
                continue
            count += 1
            if matches.wants(sudoc.number_in_key(quad.object.value)):
                nodes.append(quad.subject)
        rows = sorted(_details(embedded, nodes), key=_preference)
    for row in filter(_may_match, rows):
        match = Match(
            kind=MatchKind(str(row["kind"])),
            record=str(row["record"]),
            number=str(row["current"] or ""),
            title=str(row["title"] or ""),
            url=str(row["url"] or ""),
        )
        matches.offer(str(row["number"]), match, is_serial=bool(row["serial"]))
    return count


def offer_run(run: Run, matches: Matches) -> int:
    """Offer the numbers of a run of MARC or RDF to `matches`, and return how many it has."""
    count_left_out = 0
    with scratch_file() as kept_triples:
        for item in run:
            if isinstance(item, RdfDocument):
                if not item.is_only_bibframe:  # The works of a catalogue come as records.
                    kept_triples.writelines(rdf_chunks(run, item))
                continue
            for outcome in item.outcomes:
                keys = _SORT_KEY_TRIPLE.findall(outcome.triples.decode())
                if any(matches.wants(sudoc.number_in_key(plain(key))) for key in keys):
                    kept_triples.write(outcome.triples)
                else:
                    count_left_out += len(keys)
        run.require_readable()
        if not kept_triples.tell():
            return count_left_out
        kept_triples.seek(0)
        with store_of(kept_triples, None, None, Listener()) as folder:
            return count_left_out + offer_store(folder, matches)


def _details(embedded: EmbeddedStore, nodes: list[NamedNode]) -> Iterator[Row]:
    for start in range(0, len(nodes), _NODES_PER_QUERY):
        yield from embedded.query(_DETAILS % syntax.values("node", nodes[start : start + _NODES_PER_QUERY]))


def _preference(row: Row) -> tuple[str, bool, str, str]:
    """Order the rows, so that the same match is chosen on every run. As in `documents`, a PURL comes first."""
    url = str(row["url"] or "")
    return str(row["record"]), "://purl." not in url, url, str(row["current"])


def _may_match(row: Row) -> bool:
    """Leave out a number that only looks like a SuDoc number. Some states number their documents in the same way."""
    is_other_scheme = row["scheme"] and not str(row["scheme"]).endswith("/sudocs")
    return not (is_other_scheme and sudoc.resembles(str(row["number"])))
