"""A graph that version 1.1 wrote, with the records that it was made from. Neither is ever regenerated.

Its SuDoc numbers are those that version 1.1 filed or named in another way: numbers by Congress and session, a
committee's series, a body within an office, and words in place of a number.
"""

from pathlib import Path

_FOLDER = Path(__file__).with_name("version-1.1")
GRAPH = _FOLDER / "graph.ttl"
RECORDS = _FOLDER / "records.txt"
