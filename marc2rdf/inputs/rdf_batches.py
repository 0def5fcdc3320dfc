"""Cutting a graph of any size, with its triples in any order, into batches of whole records.

Validating and updating work on a record at a time. In MARC a record's data lies together, but in an RDF file
it may be scattered: a triple store's dump can have a work on its first line, and the work's 085 on its last.
The file may also be larger than memory. So the triples are regrouped on disk, in three steps.

1. **Note the links.** Each node gets a number, and the lines about it go into a scratch database.
   Some triples show that two nodes belong to the same record, and are noted as *links*:

       <a#085-1>    mc:about  <a#Work> .        links nodes 1 and 2
       <b#086-1>    mc:about  <b#Work> .        links nodes 3 and 4
       <a#085-1>    mc:base   <a#085-1-b1> .    links nodes 1 and 5
       <a#085-1-b1> mc:class  <class/599> .     no link, since many records may point to one class

2. **Find the groups.** Nodes that are linked, however indirectly, form a group: here {1, 2, 5} and {3, 4}.
   This is the union-find algorithm; see `_Groups`. Only this step needs memory that grows with the graph,
   and it takes four bytes a node.

3. **Read the lines back, sorted by group**, and end a batch only where a group ends.

A link too many only makes a batch larger, while a missing link would cut a record in two.
"""

from array import array
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing
from sqlite3 import Connection

from marc2rdf.files.scratch import scratch_database
from marc2rdf.rdf.iris import without_variant
from marc2rdf.rdf.ntriples import lines_in, split_line
from marc2rdf.rdf.terms import CLASS, DCTERMS, MC, RDF, SKOS, Term

# A batch ends with the first group that takes it to this size.
BATCH_BYTES = 20_000_000

_SCHEMA = """
    CREATE TABLE nodes (id INTEGER PRIMARY KEY, term UNIQUE);
    -- A passage is a run of consecutive lines that belong to one node. Its rowid is its place in the input.
    CREATE TABLE passages (node_id, lines);
    CREATE TABLE links (node_id, other_node_id);
    CREATE TABLE memberships (node_id INTEGER PRIMARY KEY, group_id);
"""
_ID_OF_TERM = "(SELECT id FROM nodes WHERE term = ?)"
_PASSAGES_BY_GROUP = """
    SELECT group_id, passages.rowid, lines
    FROM passages JOIN memberships ON memberships.node_id = passages.node_id
    ORDER BY group_id, passages.rowid
"""

# Everything that is to be set apart is linked to this made-up node. It has the lowest id, so its group is first.
_APART_TERM = ""
_APART_ID = 0

# Every property of our ontology leads to a node of the same record, except these.
_OUR_PROPERTY_START = f"<{MC.iri}"
_PROPERTIES_LEAVING_THE_RECORD = (CLASS, MC.indicatedSource, MC.authority, MC.realWorldObject)


def record_batches(chunks: Iterable[bytes], apart: Collection[Term] = ()) -> Iterator[str]:
    """Yield the N-Triples of `chunks` in batches, such that no record or blank node is split between two.

    Each chunk must consist of whole lines, as `rdf.ntriples` expects them. All chunks are read before the
    first batch is yielded. Within a batch the lines keep the order in which they came.

    The first batch is special: it has the nodes whose type is in `apart`, with whatever is linked to them,
    and may be empty. An update uses it to get the descriptions that records share before any record.
    """
    with closing(scratch_database(_SCHEMA)) as database:
        database.execute("INSERT INTO nodes VALUES (?, ?)", (_APART_ID, _APART_TERM))
        for chunk in chunks:
            _store_chunk(database, chunk, apart)
        _store_groups(database)
        yield from _read_batches(database)


def _store_chunk(database: Connection, chunk: bytes, apart: Collection[Term]) -> None:
    """Step 1: put the nodes, passages and links of one chunk into the database."""
    passages, links = _passages_and_links(lines_in(chunk.decode()), apart)
    owners = [owner for owner, _ in passages]
    linked_terms = [other for _, other in links]
    node_rows = [(term,) for term in dict.fromkeys(owners + linked_terms)]
    passage_rows = [(owner, "\n".join(lines) + "\n") for owner, lines in passages]

    database.executemany("INSERT OR IGNORE INTO nodes (term) VALUES (?)", node_rows)
    database.executemany(f"INSERT INTO passages VALUES ({_ID_OF_TERM}, ?)", passage_rows)
    database.executemany(f"INSERT INTO links VALUES ({_ID_OF_TERM}, {_ID_OF_TERM})", links)


def _passages_and_links(
    lines: list[str], apart: Collection[Term]
) -> tuple[list[tuple[Term, list[str]]], list[tuple[Term, Term]]]:
    """Return the runs of lines that have the same owner, and the pairs of nodes that must stay together.

    The loop runs once for every triple, so its rules are written in place and not as functions.
    """
    passages: list[tuple[Term, list[str]]] = []
    links: list[tuple[Term, Term]] = []
    previous_owner = None
    for line in lines:
        owner, predicate, value = split_line(line)
        if predicate == SKOS.hasTopConcept and value[0] == "<":
            # The subject is the scheme, but it is the concept's record that makes this statement.
            owner = value
        elif predicate == RDF.type and value in apart:
            links.append((owner, _APART_TERM))
        elif (predicate == DCTERMS.identifier or predicate == SKOS.notation) and owner[0] == "<":
            # Records with the same id or class number stay together, to be compared with each other.
            links.append((owner, f"<{without_variant(owner[1:-1])}>"))

        if value[0] != '"':
            is_blank_node = value[0] == "_"
            is_our_property = predicate.startswith(_OUR_PROPERTY_START)
            if is_blank_node or (is_our_property and predicate not in _PROPERTIES_LEAVING_THE_RECORD):
                links.append((owner, value))

        if owner != previous_owner:
            passage: list[str] = []
            passages.append((owner, passage))
            previous_owner = owner
        passage.append(line)
    return passages, [link for link in links if link[0] != link[1]]


def _store_groups(database: Connection) -> None:
    """Step 2: work out every node's group from the links."""
    (node_count,) = database.execute("SELECT COUNT(*) FROM nodes").fetchone()
    groups = _Groups(node_count)
    for node_id, other_node_id in database.execute("SELECT node_id, other_node_id FROM links"):
        groups.merge(node_id, other_node_id)
    memberships = ((node_id, groups.group_of(node_id)) for node_id in range(node_count))
    database.executemany("INSERT INTO memberships VALUES (?, ?)", memberships)


class _Groups:
    """A union-find structure over the node ids from 0 to `node_count` - 1.

    Every node points to a *parent* in its group. Following parents ends at the group's lowest id, which is
    its own parent and serves as the id of the group. So groups sort in the order of their first appearance.

    At first every node is a group by itself. After `merge(2, 5)` and `merge(1, 2)`, the parent of 5 is 2 and
    the parent of 2 is 1, so `group_of(5)` is 1.
    """

    def __init__(self, node_count: int) -> None:
        self._parents = array("I", range(node_count))  # A list would take ten times the memory.

    def group_of(self, node_id: int) -> int:
        """Return the lowest id in a node's group."""
        parents = self._parents
        while parents[node_id] != node_id:
            # Skip to the grandparent, and remember the short cut, so that long chains do not stay long.
            grandparent = parents[parents[node_id]]
            parents[node_id] = grandparent
            node_id = grandparent
        return node_id

    def merge(self, node_id: int, other_node_id: int) -> None:
        """Make one group of the groups of two nodes."""
        group_id = self.group_of(node_id)
        other_group_id = self.group_of(other_node_id)
        if group_id < other_group_id:
            self._parents[other_group_id] = group_id
        else:
            self._parents[group_id] = other_group_id


def _read_batches(database: Connection) -> Iterator[str]:
    """Step 3: yield the passages, group by group, in batches."""
    passages: list[tuple[int, str]] = []
    # The first batch counts as full from the start, so that it ends with the group that is set apart.
    batch_size = BATCH_BYTES
    previous_group_id = _APART_ID
    for group_id, place_in_input, lines in database.execute(_PASSAGES_BY_GROUP):
        if group_id != previous_group_id and batch_size >= BATCH_BYTES:
            yield _take_text(passages)
            batch_size = 0
        passages.append((place_in_input, lines))
        batch_size += len(lines)
        previous_group_id = group_id
    yield _take_text(passages)


def _take_text(passages: list[tuple[int, str]]) -> str:
    """Join passages in the order of the input, and empty the list, so that a batch is in memory only once."""
    text = "".join([lines for _, lines in sorted(passages)])
    passages.clear()
    return text
