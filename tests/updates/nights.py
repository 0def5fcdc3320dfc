"""A catalogue that changes at random, and the files that tell of each night's changes."""

import random

from tests.support.records import CLASS, DELETED, iso2709, record
from tests.support.replies import deleted, harvested, oai

_DELETED_CLASS = CLASS.replace("nw", "dw")
_ENGLISH_DEWEY = ["084 0#$addc$c23"]
# One edition under two titles, so that a title can lose its last class while the edition stays.
_GERMAN_DEWEY = ["084 8#$addc$bDewey$c22$eger", "084 8#$addc$bDDC$c22$eger"]
_EDITIONS = [*_ENGLISH_DEWEY, *_GERMAN_DEWEY, "084 0#$alcc"]
_CLASS_NUMBERS = ["$a500", "$a510", "$a590", "$a600", "$z2$a4", "$z2$a43", "$z1$a09"]
_STEMS = ["A 1.1:", "A 13.2:", "A 13.28:", "I 19.3:", "Y 4.J 89/2:", "86-2:"]
_SHARE_OF_DELETIONS = 0.3


class Catalogue:
    """Five works and five classes that come, change and go, so few that they often meet.

    Each record has a key: `w0` to `w4` for works and `k0` to `k4` for classes. With an odd seed the catalogue
    is harvested, and the key is the end of the record's OAI identifier. With an even seed it is exported as
    files, and the key is the 001. `works` adds keys of works that a store already has.
    """

    def __init__(self, seed, works=(), changes_ids=True):
        self._chance = random.Random(seed)
        self._is_harvested = seed % 2 == 1
        self._changes_ids = self._is_harvested and changes_ids
        self._keys = [*works, *(f"w{n}" for n in range(5)), *(f"k{n}" for n in range(5))]
        self._records = {}
        self._class_numbers = {}
        self.touched = set()
        """The keys that some night has changed or deleted."""

    def current(self):
        """Return one file with all the records as they now stand."""
        return self._file(list(self._records.items())) if self._records else oai()

    def night(self):
        """Change some records, and return a few files that tell of it."""
        files = []
        for _ in range(self._chance.randint(1, 3)):
            keys = self._chance.sample(self._keys, self._chance.randint(1, 5))
            files.append(self._file([(key, self._change(key)) for key in keys]))
            self.touched.update(keys)
        return files

    def _file(self, changes):
        """Write pairs of a key and its new record, which is None for a deletion."""
        if self._is_harvested:
            return oai(*(_harvested(key, new) for key, new in changes))
        return iso2709(new or _deletion(key) for key, new in changes)

    def _change(self, key):
        if self._chance.random() < _SHARE_OF_DELETIONS:
            self._records.pop(key, None)
            self._class_numbers.pop(key, None)
            return None
        # Under its OAI identifier a record may change its 001, which need not look like the identifier.
        record_id = f"{key}-{self._chance.randint(1, 2)}" if self._changes_ids else key
        self._records[key] = self._class(key, record_id) if _is_class(key) else self._work(record_id)
        return self._records[key]

    def _work(self, record_id):
        choose = self._chance.choice
        count = choose([0, 1, 1, 2])
        numbers = [f"086 0#$a{choose(_STEMS)}{choose(['4', '950', 'T 7'])}" for _ in range(count)]
        built = choose([[], [], ["082 04$81$a599.0994$223", "085 ##$81.1$b599.09$z2$s94"]])
        return record(f"001 {record_id}", *built, *numbers, f"245 10$aTitle é {self._chance.randint(1, 9)}")

    def _class(self, key, record_id):
        choose = self._chance.choice
        edition = choose(self._editions_open_to(key))
        taken = {number for other_key, number in self._class_numbers.items() if other_key != key}
        number = choose([number for number in _CLASS_NUMBERS if number not in taken])
        self._class_numbers[key] = number
        notes = choose([[], ["683 0#$iSee$a510"], ["686 3#$tTopic$b641"], ["765 0#$b500$z1$s03"]])
        dates = choose([[], ["008 960101aaabaaaa"]])
        return record(f"001 {record_id}", *dates, edition, f"153 ##{number}$jCaption", *notes, leader=CLASS)

    def _editions_open_to(self, key):
        # Without an OAI identifier, a class is known by its id only within its edition, so it must stay there.
        if self._is_harvested:
            return _EDITIONS
        return _GERMAN_DEWEY if key < "k3" else _ENGLISH_DEWEY


def _is_class(key):
    return key.startswith("k")


def _harvested(key, new):
    return harvested(new, f"oai:x:{key}") if new else deleted(f"oai:x:{key}")


def _deletion(key):
    return record(f"001 {key}", leader=_DELETED_CLASS if _is_class(key) else DELETED)
