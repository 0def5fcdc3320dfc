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

For speed, the nodes whose IRIs marc2rdf has made from one record count as one node from the start. So its own
graphs have few nodes and hardly any links.

A link too many only makes a batch larger, while a missing link would cut a record in two.
"""

import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import closing
from functools import lru_cache
from sqlite3 import Connection

from marc2rdf.files.scratch import scratch_database
from marc2rdf.rdf.iris import without_variant
from marc2rdf.rdf.ntriples import lines_in
from marc2rdf.rdf.terms import CLASS, DCTERMS, MC, RDF, SKOS, Term

# A batch ends with the first group that takes it to this size.
BATCH_BYTES = 4_000_000
# The more lines are gathered by node in memory, the fewer rows a shuffled file needs on disk.
_LINES_IN_MEMORY = 400_000

_SCHEMA = """
    CREATE TABLE nodes (id INTEGER PRIMARY KEY, term UNIQUE);
    -- A passage is some lines that belong to one node. Its rowid is its place in the input.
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

# The roles that a predicate can have. They are strings because looking up a member of an enum is slow.
_UNWANTED = "unwanted"
_GIVING_A_TYPE = "giving a type"
_NAMING_A_RECORD = "naming a record"
_STAYING_IN_THE_RECORD = "staying in the record"
_STATED_BY_ITS_VALUE = "stated by its value"
_ROLES = {
    RDF.type: _GIVING_A_TYPE,
    DCTERMS.identifier: _NAMING_A_RECORD,
    SKOS.notation: _NAMING_A_RECORD,
    # The subject is the scheme, but it is the concept's record that makes this statement.
    SKOS.hasTopConcept: _STATED_BY_ITS_VALUE,
}
# Every property of our ontology leads to a node of the same record, except these.
_PROPERTIES_LEAVING_THE_RECORD = (CLASS, MC.indicatedSource, MC.authority, MC.realWorldObject)
# What marc2rdf puts after the # in the IRIs of a record's nodes.
_is_our_fragment = lru_cache(maxsize=1024)(
    re.compile(r"Work>|publication>|(?:08[2356]|68[36]|765)-[0-9].*").fullmatch
)


def record_batches(
    chunks: Iterable[bytes], apart: Collection[Term] = (), keeps: Callable[[Term], bool] | None = None
) -> Iterator[str]:
    """Yield the N-Triples of `chunks` in batches, such that no record or blank node is split between two.

    Each chunk must consist of whole lines, as `rdf.ntriples` expects them. All chunks are read before the
    first batch is yielded. The lines of a node keep their order, and the nodes are in the order of their first lines.

    The first batch is special: it has the nodes whose type is in `apart`, with whatever is linked to them,
    and may be empty. An update uses it to get the descriptions that records share before any record.

    If `keeps` is given, it says for each predicate whether its triples are wanted at all.
    """
    with closing(scratch_database(_SCHEMA)) as database:
        database.execute("INSERT INTO nodes VALUES (?, ?)", (_APART_ID, _APART_TERM))
        notes = _Notes(apart, keeps)
        for chunk in chunks:
            notes.add(lines_in(chunk.decode()))
            if notes.line_count >= _LINES_IN_MEMORY:
                notes.move_to(database)
        notes.move_to(database)
        _store_groups(database)
        yield from _read_batches(database)


class _Notes:
    """Step 1: the passages and links of the latest lines, until there are enough to put into the database."""

    def __init__(self, apart: Collection[Term], keeps: Callable[[Term], bool] | None) -> None:
        self._apart = apart
        self._keeps = keeps
        self._role_of = lru_cache(maxsize=4096)(self._work_out_role)
        self._passages: defaultdict[Term, list[str]] = defaultdict(list)
        self._links: list[tuple[Term, Term]] = []
        self.line_count = 0

    def add(self, lines: list[str]) -> None:
        """Add each line to its node's passage, and note the pairs of nodes that must stay together.

        The loop runs once for every triple, so its rules are written in place and not as functions.
        """
        role_of = self._role_of
        passages = self._passages
        for line in lines:
            owner, predicate, rest = line.split(" ", 2)
            role = role_of(predicate)
            if role is _UNWANTED:
                continue
            value = rest[:-2]  # Without the final " .".
            if role is _STATED_BY_ITS_VALUE and value[0] == "<":
                owner = value
            node = _node_of(owner)
            passages[node].append(line)
            self.line_count += 1

            if role is _GIVING_A_TYPE and value in self._apart:
                self._link(node, _APART_TERM)
            elif role is _NAMING_A_RECORD and owner[0] == "<":
                # Records with the same id or class number stay together, to be compared with each other.
                self._link(node, f"<{without_variant(owner[1:-1])}>")
            if value[0] == "_" or (role is _STAYING_IN_THE_RECORD and value[0] != '"'):
                self._link(node, value)

    def move_to(self, database: Connection) -> None:
        """Put the nodes, passages and links into the database, and forget them."""
        nodes = dict.fromkeys([*self._passages, *(other_node for _, other_node in self._links)])
        database.executemany("INSERT OR IGNORE INTO nodes (term) VALUES (?)", zip(nodes))
        passage_rows = ((node, "\n".join(lines) + "\n") for node, lines in self._passages.items())
        database.executemany(f"INSERT INTO passages VALUES ({_ID_OF_TERM}, ?)", passage_rows)
        database.executemany(f"INSERT INTO links VALUES ({_ID_OF_TERM}, {_ID_OF_TERM})", self._links)
        self._passages.clear()
        self._links.clear()
        self.line_count = 0

    def _work_out_role(self, predicate: Term) -> str:
        if self._keeps and not self._keeps(predicate):
            return _UNWANTED
        if predicate.startswith(f"<{MC.iri}") and predicate not in _PROPERTIES_LEAVING_THE_RECORD:
            return _STAYING_IN_THE_RECORD
        return _ROLES.get(predicate, "")

    def _link(self, node: Term, other_term: Term) -> None:
        other_node = _node_of(other_term)
        if other_node != node:
            self._links.append((node, other_node))


def _node_of(term: Term) -> Term:
    """Return what stands for a term. For `<a#Work>` and `<a#086-1>` alike that is `<a`."""
    document, _, fragment = term.partition("#")
    return document if _is_our_fragment(fragment) else term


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
