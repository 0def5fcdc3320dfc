"""What version 1.0 left behind, and updates that mix new records into it.

The folder `format-1/` was written by version 1.0 and is never regenerated. It has some records, the graph and
the store that were made of them, and a program with the text that it printed.
"""

from pathlib import Path

from tests.updates.nights import Catalogue

FORMAT_1 = Path(__file__).parent / "format-1"
# The questions that version 1.0 had.
OLD_QUESTIONS = [
    "adaptations",
    "cancelled-numbers",
    "component-usage",
    "crosswalk",
    "documents",
    "documents-by-agency",
    "expansions",
    "instructions",
    "instructions-citing",
    "number-building",
    "options",
    "options-implemented",
    "other-editions",
    "shared-numbers",
    "summary",
    "works-by-component",
]
_NIGHTS = 3


def nights_after_format_1(seed):
    """Yield, for each night, the files of its random changes and the files of all records that are then current.

    The changes add new records, and may replace or delete three of the old works.
    """
    # The old works' 001s must stay the ends of their OAI identifiers, since format 1 does not keep the latter.
    catalogue = Catalogue(seed, works=["forest-map", "river-survey", "mammals"], changes_ids=False)
    old_records = (FORMAT_1 / "records.txt").read_text("utf-8").split("\n\n")
    for _ in range(_NIGHTS):
        changes = catalogue.night()
        untouched = [text for text in old_records if not _has_any_id(text, catalogue.touched)]
        yield changes, ["\n\n".join(untouched).encode(), catalogue.current()]


def _has_any_id(record_text, record_ids):
    return any(f"001 {record_id}\n" in record_text for record_id in record_ids)
