"""Nights on which things go wrong: options are forgotten, records are cut off, and deletions come as lists."""

import random
from typing import NamedTuple

from tests.support.records import CLASS, iso2709, marcedit, record

_IDS = [f"{number:09}" for number in range(1, 7)]
_NUMBERS = [
    [],
    ["082 04$a599$223"],  # Converted only with all_dewey.
    ["086 ##$aA 13.2:T 7"],  # On the shelf only with default_source.
    ["086 0#$aI 19.3:950", "086 0#$aA 13.28:4"],
]


class Night(NamedTuple):
    sources: list
    delete: list | None
    options: dict
    refusals: int
    """How many damaged records the update must refuse."""


class CarelessLibrary:
    """Six works and a class, whose conversion depends on every remembered option."""

    def __init__(self, seed, offices_file):
        self._chance = random.Random(seed)
        offices_file.write_text("A 13,Our foresters\n")
        self.options = {
            "base": "https://library.test/",
            "id_field": self._chance.choice(["001", "035a"]),
            "work_iri": self._chance.choice([None, "urn:work:{id}"]),
            "class_iri": self._chance.choice([None, "dewey.info"]),
            "default_scheme": "ddc/23",
            "default_language": "ger",
            "default_source": "sudocs",
            "all_dewey": True,
            "offices": str(offices_file),
        }
        self._works = {work_id: self._work(work_id, self._chance.choice(_NUMBERS)) for work_id in _IDS}
        self._class = self._new_class()

    def current(self):
        """Return one file with all the records as they now stand."""
        return iso2709([self._class, *self._works.values()])

    def night(self):
        """Change some records, and return the update that tells of it."""
        changed_ids, damaged_id, listed_ids = self._pick_ids()
        for work_id in changed_ids:
            self._works[work_id] = self._work(work_id, self._chance.choice(_NUMBERS))
        self._class = self._new_class()
        sources = [iso2709([self._class, *(self._works[work_id] for work_id in changed_ids)])]

        is_stored = damaged_id in self._works and bool(self._works[damaged_id].get_fields("082", "086"))
        sources.append(self._cut_off(damaged_id))

        for work_id in listed_ids:
            self._works.pop(work_id, None)
        rows = "".join(f"{int(work_id)},(OCoLC)5\n" for work_id in listed_ids)
        delete = [f"Sys. No.,OCLC No.\n{rows}".encode()] if listed_ids else None

        given = {name: value for name, value in self.options.items() if self._chance.random() < 0.5}
        return Night(sources, delete, given, refusals=int(is_stored))

    def _pick_ids(self):
        ids = self._chance.sample(_IDS, len(_IDS))
        return ids[:3], ids[3], ids[4 : self._chance.randint(4, 6)]

    def _work(self, work_id, numbers):
        title = f"245 10$aTitle {self._chance.randint(1, 9)}"
        other_id = work_id if self.options["id_field"] == "001" else f"local-{work_id}"
        return record(f"001 {other_id}", f"035 ##$a{work_id}", "040 ##$aGPO", *numbers, title)

    def _new_class(self):
        number = self._chance.choice(["500", "510"])
        return record("001 k", "035 ##$ak", f"153 ##$a{number}$jSäugetiere", leader=CLASS)

    def _cut_off(self, work_id):
        """Return a file that breaks off in a work's 040, or just before its 086."""
        text = marcedit([self._work(work_id, ["086 0#$aA 1.1:"])])
        return text[: text.index(b"=086") + self._chance.randint(-3, 3)]


def follow_careless_nights(library, load, contents, fresh, nights):
    """Load a library's records and then its nights, and assert after each that the store is a fresh conversion.

    `load(sources, update, delete, options)` returns a summary, and `contents()` the triples that are stored.
    """
    load([library.current()], False, None, library.options)
    for _ in range(nights):
        night = library.night()
        summary = load(night.sources, True, night.delete, night.options)
        assert contents() == fresh(library.current(), **library.options)
        assert summary.findings.counts["update-refused"] == night.refusals
        assert summary.warnings == []
