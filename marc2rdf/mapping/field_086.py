"""086, Government Document Classification Number.

086 0#$aA 1.1:$zA 1.1/3:984  gives a current number and a cancelled one, both SuDocs of the agency A.
"""

from functools import lru_cache

from marc2rdf.mapping.control_subfields import describe_880s, describe_remaining
from marc2rdf.mapping.description import Description, source_term
from marc2rdf.marc.record import Field
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.agencies import AGENCY_NAMES
from marc2rdf.numbers.schemes import CANADA, SUDOCS, Scheme
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import BF, CLASS, MC, RDF, RDFS, STATUS, statement, text

_SOURCE_BY_INDICATOR = {"0": SUDOCS, "1": CANADA}
# A national catalogue has this field millions of times, so what never varies is prepared once.
_INDICATED = {
    digit: statement(MC.indicatedSource, source_term(code)) for digit, code in _SOURCE_BY_INDICATOR.items()
}
_IS_FIELD = statement(RDF.type, MC.GovernmentClassification)
_IS_NUMBER = statement(RDF.type, BF.Classification)
_NUMBERS = {"a": MC.number, "z": MC.cancelledNumber}
_MARC, _LABEL, _KEY, _CLASSIFICATION = MC.marc, RDFS.label, MC.sortKey, BF.classification
_CLASS_PORTION, _ITEM_PORTION = BF.classificationPortion, BF.itemPortion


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
            facts = _facts_of_number(description.iris, value, source)
            number = description.new_node(f"{name}-{code}{counts[code]}", facts)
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


def _facts_of_number(iris: Iris, number: str, source: str) -> list[str]:
    facts = [_IS_NUMBER, f"{_LABEL} {text(number)}"]
    if source == SUDOCS:
        (stem, book_number), key = sudoc.split(number), sudoc.shelf_key(number)
    else:
        stem, book_number, key = number, "", sudoc.natural_key(number)
    if book_number:
        facts.append(f"{_ITEM_PORTION} {text(book_number)}")
    facts += _facts_of_class(iris, source, stem)
    facts.append(f"{_KEY} {text(key)}")
    return facts


@lru_cache(maxsize=16384)
def _facts_of_class(iris: Iris, source: str, written: str) -> list[str]:
    """List what is true of every number in a class. A catalogue has few stems, each of them many times."""
    facts = [(_CLASS_PORTION, text(written))]
    notation = sudoc.stem_of(written) if source == SUDOCS else written
    if source:
        facts += [(BF.source, source_term(source)), (CLASS, f"<{iris.class_(Scheme(source), notation)[0]}>")]
    if source == SUDOCS:
        agency = sudoc.agency_of(written)
        texts = {MC.stem: notation, MC.agency: agency, MC.agencyName: AGENCY_NAMES.get(agency)}
        facts += [(predicate, text(value)) for predicate, value in texts.items() if value]
    return [statement(*fact) for fact in facts]
