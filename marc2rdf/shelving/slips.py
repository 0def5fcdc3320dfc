"""What is wrong with the stems of some SuDoc numbers, in the words of the rule `sudoc-malformed`.

The rule is written once, in the shapes. So each number is put in a record of its own and validated. A long list
repeats its stems, and for speed only one number is validated for each.
"""

from collections.abc import Iterable

from marc2rdf.inputs.batches import Batch
from marc2rdf.inputs.sheets.records import work_record
from marc2rdf.numbers import sudoc
from marc2rdf.options import SHEET, Options
from marc2rdf.validation.engines import choose_engine
from marc2rdf.validation.validator import Validator

_RULE = "sudoc-malformed"
_LETTER_FOR_DIGIT = "The office's number has a letter in it. Perhaps l was typed for 1, or O for 0."
_BATCH_RECORDS = 500


class Slips:
    """The slips in a list's SuDoc numbers."""

    def __init__(self, numbers: Iterable[str]) -> None:
        samples = list({_checked_part(number): number for number in numbers}.values())
        self._message_by_part: dict[str, str] = {}
        validator = Validator(Options(), engine=choose_engine(None))
        for start in range(0, len(samples), _BATCH_RECORDS):
            self._check(samples[start : start + _BATCH_RECORDS], validator)

    def in_number(self, number: str) -> str:
        """Return a sentence that says what is wrong with one of the numbers, or an empty string."""
        if sudoc.has_letter_in_office(number):  # `validate` reports this as a fault of spacing.
            return _LETTER_FOR_DIGIT
        return self._message_by_part.get(_checked_part(number), "")

    def _check(self, numbers: list[str], validator: Validator) -> None:
        records = [work_record({number: True}) for number in numbers]
        batch = Batch(file="", form=SHEET, declared_encoding=None, frames=list(enumerate(records, 1)))
        for number, outcome in zip(numbers, validator(batch), strict=True):
            for finding in outcome.findings:
                if finding.rule == _RULE:
                    self._message_by_part.setdefault(_checked_part(number), finding.message)


def _checked_part(number: str) -> str:
    """Return as much of a number as the rule looks at: the stem, unless more of a stem may follow its colon."""
    written_stem, book_number = sudoc.split(number)
    if ":" in book_number or book_number.startswith("/"):
        return number
    return sudoc.stem_of(written_stem)
