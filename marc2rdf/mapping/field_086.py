"""086, Government Document Classification Number.

086 0#$aA 1.1:$zA 1.1/3:984  gives a current number and a cancelled one, both SuDocs of the agency A.
"""

import re
from functools import lru_cache

from marc2rdf.mapping.control_subfields import describe_880s, describe_remaining
from marc2rdf.mapping.description import Description, scheme_code_term
from marc2rdf.marc.record import Field, Record
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.agencies import AGENCY_NAMES
from marc2rdf.numbers.schemes import CANADA, SUDOCS, Scheme
from marc2rdf.numbers.years import series_numbers
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import BF, CLASS, MC, RDF, RDFS, STATUS, Node, statement, text

_SOURCE_BY_INDICATOR = {"0": SUDOCS, "1": CANADA}
# A national catalogue has this field millions of times, so what never varies is prepared once.
_INDICATED = {
    digit: statement(MC.indicatedSource, scheme_code_term(code))
    for digit, code in _SOURCE_BY_INDICATOR.items()
}
_IS_FIELD = statement(RDF.type, MC.GovernmentClassification)
_IS_NUMBER = statement(RDF.type, BF.Classification)
_NUMBERS = {"a": MC.number, "z": MC.cancelledNumber}
_MARC, _LABEL, _KEY, _CLASSIFICATION = MC.marc, RDFS.label, MC.sortKey, BF.classification
_CLASS_PORTION, _ITEM_PORTION = BF.classificationPortion, BF.itemPortion
# After a slash, three digits are nearly always the year of an edition.
_MAY_BE_NO_YEAR = re.compile(r"(?:^9|(?:^|/ *)(?:19|20))[0-9]{2}(?![0-9])").search
_SERIES_TAGS = ("440", "490", "810", "830")
_DATING_TAGS = frozenset(("008", *_SERIES_TAGS))


def describe(description: Description, default_source: str) -> None:
    """Map a record's 086s."""
    for count, field in enumerate(description.record.fields.get("086", ()), 1):
        _describe_field(description, f"086-{count}", field, default_source)
    if "880" in description.record.fields:
        describe_880s(description, "086")


def _describe_field(description: Description, name: str, field: Field, default_source: str) -> None:
    indicator = field.indicators[0]
    node = description.new_node(name, [_IS_FIELD, f"{_MARC} {text(field.printed())}"])
    if indicator in _INDICATED:
        node.statements.append(_INDICATED[indicator])
    source = field.first("2").lower() or _SOURCE_BY_INDICATOR.get(indicator, default_source)

    counts = {"a": 0, "z": 0}
    remaining = []
    for code, written in field.subfields:
        if code in _NUMBERS and (value := written.strip()):
            counts[code] += 1
            number = _describe_number(description, f"{name}-{code}{counts[code]}", value, source)
            if code == "z":
                number.add(BF.status, STATUS.cancinv)
            node.statements.append(f"{_NUMBERS[code]} {number.term}")
            description.owner.statements.append(f"{_CLASSIFICATION} {number.term}")
        elif code == "2":
            node.add_text(MC.sourceCode, written.strip())
        else:
            remaining.append((code, written))
    if remaining:
        describe_remaining(description, node, field, remaining)


def _describe_number(description: Description, name: str, number: str, source: str) -> Node:
    facts = [_IS_NUMBER, f"{_LABEL} {text(number)}"]
    if source == SUDOCS:
        (stem, book_number), key = sudoc.split(number), sudoc.sort_key(number)
    else:
        stem, book_number, key = number, "", sudoc.natural_key(number)
    if book_number:
        facts.append(f"{_ITEM_PORTION} {text(book_number)}")
    of_class, stems = _facts_of_class(description.iris, source, stem)
    filed = f"{_KEY} {text(key)}"
    facts += of_class
    facts.append(filed)
    description.stems += stems
    node = description.new_node(name, facts)
    not_years = book_number and _MAY_BE_NO_YEAR(book_number) and _series_numbers(description.record, number)
    if not_years:
        description.correct(node, filed, f"{_KEY} {text(sudoc.sort_key(number, not_years))}")
    return node


def _series_numbers(record: Record, number: str) -> set[str]:
    context = record.reparse(_DATING_TAGS)
    numbering = " ".join(
        value for tag in _SERIES_TAGS for field in context.get(tag) for value in field.values("v")
    )
    return series_numbers(number, context.control.get("008", "")[6:15], numbering)


@lru_cache(maxsize=16384)
def _facts_of_class(iris: Iris, source: str, written: str) -> tuple[list[str], tuple[str, ...]]:
    """Give what is true of every number in a class, and its stem if any. A catalogue repeats a few stems."""
    facts = [(_CLASS_PORTION, text(written))]
    notation = sudoc.stem_of(written) if source == SUDOCS else written
    if source:
        facts += [
            (BF.source, scheme_code_term(source)),
            (CLASS, f"<{iris.class_(Scheme(source), notation)[0]}>"),
        ]
    if source == SUDOCS:
        agency = sudoc.agency_of(written)
        texts = {MC.stem: notation, MC.agency: agency, MC.agencyName: AGENCY_NAMES.get(agency)}
        facts += [(predicate, text(value)) for predicate, value in texts.items() if value]
    return [statement(*fact) for fact in facts], (notation,) if source == SUDOCS else ()
