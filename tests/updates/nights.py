"""A catalogue that changes at random, and the files that tell of each night's changes."""

import random

from tests.support.records import CLASS, DELETED, iso2709, record
from tests.support.replies import deleted, harvested, oai

_EDITIONS = ["084 0#$addc$c23", "084 8#$addc$bDewey$c22$eger", "084 8#$addc$bDDC$c22$eger", "084 0#$alcc"]
_NUMBERS = ["$a500", "$a510", "$a590", "$a600", "$z2$a4", "$z2$a43", "$z1$a09"]
_STEMS = ["A 1.1:", "A 13.2:", "A 13.28:", "I 19.3:", "Y 4.J 89/2:", "86-2:"]


class Catalogue:
    """Its records go by a key, which is their OAI identifier if the catalogue is harvested."""

    def __init__(self, seed, works=(), changes_ids=True):
        self._chance = random.Random(seed)
        self._is_harvested = seed % 2 == 1
        self._changes_ids = self._is_harvested and changes_ids
        self._keys = [*works, *(f"w{n}" for n in range(5)), *(f"k{n}" for n in range(5))]
        self._records = {}
        self._places = {}
        self.touched = set()

    def current(self):
        return self._file(list(self._records.items())) if self._records else oai()

    def night(self):
        """Give a few files, each with a few changes."""
        files = []
        for _ in range(self._chance.randint(1, 3)):
            keys = self._chance.sample(self._keys, self._chance.randint(1, 5))
            files.append(self._file([(key, self._change(key)) for key in keys]))
            self.touched.update(keys)
        return files

    def _file(self, changes):
        if self._is_harvested:
            return oai(
                *(harvested(new, f"oai:x:{key}") if new else deleted(f"oai:x:{key}") for key, new in changes)
            )
        gone = {"k": CLASS.replace("nw", "dw")}
        return iso2709(new or record(f"001 {key}", leader=gone.get(key[0], DELETED)) for key, new in changes)

    def _change(self, key):
        if self._chance.random() < 0.3:
            self._records.pop(key, None)
            self._places.pop(key, None)
            return None
        # Under its OAI identifier a record may change its 001, which need not look like the identifier.
        name = f"{key}-{self._chance.randint(1, 2)}" if self._changes_ids else key
        self._records[key] = self._class(key, name) if key[0] == "k" else self._work(name)
        return self._records[key]

    def _work(self, name):
        choose = self._chance.choice
        fields = [
            f"086 0#$a{choose(_STEMS)}{choose(['4', '950', 'T 7'])}" for _ in range(choose([0, 1, 1, 2]))
        ]
        built = choose([[], [], ["082 04$81$a599.0994$223", "085 ##$81.1$b599.09$z2$s94"]])
        return record(f"001 {name}", *built, *fields, f"245 10$aTitle é {self._chance.randint(1, 9)}")

    def _class(self, key, name):
        choose = self._chance.choice
        # Without an OAI identifier, a class is known by its id only within its edition.
        edition = choose(_EDITIONS if self._is_harvested else _EDITIONS[1:3] if key < "k3" else _EDITIONS[:1])
        taken = {number for other, number in self._places.items() if other != key}
        number = self._places[key] = choose([each for each in _NUMBERS if each not in taken])
        notes = choose([[], ["683 0#$iSee$a510"], ["686 3#$tTopic$b641"], ["765 0#$b500$z1$s03"]])
        fixed = choose([[], ["008 960101aaabaaaa"]])
        return record(f"001 {name}", *fixed, edition, f"153 ##{number}$jCaption", *notes, leader=CLASS)
