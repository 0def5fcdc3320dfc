"""What version 1.1 left behind: a graph, a store, and a program with the text that it printed. None is ever regenerated.

The graph was made from `RECORDS`. The store has those and the records of version 1.0, and `STORE_GRAPH` lists its triples.

The graph's SuDoc numbers are those that version 1.1 filed or named in another way: numbers by Congress and session, a
committee's series, a body within an office, and words in place of a number.
"""

from pathlib import Path

from tests.support.records import record

FOLDER = Path(__file__).with_name("version-1.1")
GRAPH = FOLDER / "graph.ttl"
STORE_GRAPH = FOLDER / "store.ttl"
RECORDS = FOLDER / "records.txt"
# To mix in. Two of them have the number of a stored record, in its other spelling.
LATER_RECORDS = [
    record("001 between", "086 0#$a95-1:S.DOC.3"),
    record("001 early-again", "086 0#$aX 94-2:H.RP.862"),
    record("001 late-again", "086 0#$a96-1:H.RP.560"),
    record("001 none", "086 0#$aNONE"),
]
