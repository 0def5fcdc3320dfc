"""The store and the graph of format 1, and updates that mix new records into them."""

from pathlib import Path

from tests.updates.nights import Catalogue

FORMAT_1 = Path(__file__).parent / "format-1"
OLD_QUESTIONS = """
    adaptations cancelled-numbers component-usage crosswalk documents documents-by-agency expansions instructions
    instructions-citing number-building options options-implemented other-editions shared-numbers summary
    works-by-component
""".split()  # noqa: SIM905


def nights_after_format_1(seed):
    """Give each night's files, and the records that are then current."""
    # Their 001s are the ends of their OAI identifiers, which format 1 does not have.
    catalogue = Catalogue(seed, works=["forest-map", "river-survey", "mammals"], changes_ids=False)
    old = (FORMAT_1 / "records.txt").read_text("utf-8").split("\n\n")
    for _ in range(3):
        night = catalogue.night()
        untouched = [each for each in old if not any(f"001 {key}\n" in each for key in catalogue.touched)]
        yield night, ["\n\n".join(untouched).encode(), catalogue.current()]
