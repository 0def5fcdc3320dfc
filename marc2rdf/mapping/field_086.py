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
from marc2rdf.rdf.terms import BF, CLASS, MC, RDFS, STATUS, Node, statement, text

_SOURCE_BY_INDICATOR = {"0": SUDOCS, "1": CANADA}
_NUMBERS = {"a": MC.number, "z": MC.cancelledNumber}


def describe(description: Description, default_source: str) -> None:
    """Map a record's 086s."""
    for name, field in description.named_fields("086"):
        _describe_field(description, name, field, default_source)
    describe_880s(description, "086")


def _describe_field(description: Description, name: str, field: Field, default_source: str) -> None:
    node = description.field_node(name, field, MC.GovernmentClassification)
    indicated = _SOURCE_BY_INDICATOR.get(field.indicators[0])
    if indicated:
        node.add(MC.indicatedSource, source_term(indicated))
    source = field.first("2").lower() or indicated or default_source

    counts = {"a": 0, "z": 0}
    remaining = []
    for code, written in field.subfields:
        if code in _NUMBERS and (value := written.strip()):
            counts[code] += 1
            number = description.node(f"{name}-{code}{counts[code]}", BF.Classification)
            _describe_number(description.iris, number, value, source)
            if code == "z":
                number.add(BF.status, STATUS.cancinv)
            node.add(_NUMBERS[code], number.term)
            description.owner.add(BF.classification, number.term)
        elif code == "2":
            node.add_text(MC.sourceCode, written.strip())
        else:
            remaining.append((code, written))
    if remaining:
        describe_remaining(description, node, field, remaining)


def _describe_number(iris: Iris, node: Node, number: str, source: str) -> None:
    node.add_text(RDFS.label, number)
    if source == SUDOCS:
        parts = sudoc.parse(number)
        node.add_text(BF.classificationPortion, parts.written_stem)
        node.add_text(BF.itemPortion, parts.book_number)
        shared, sort_key = _facts_of_class(iris, source, parts.stem, parts.agency), parts.sort_key
    else:
        node.add_text(BF.classificationPortion, number)
        shared, sort_key = _facts_of_class(iris, source, number) if source else [], sudoc.natural_key(number)
    node.add_all(shared)
    node.add_text(MC.sortKey, sort_key)


@lru_cache(maxsize=4096)
def _facts_of_class(iris: Iris, source: str, notation: str, agency: str = "") -> list[str]:
    """List what is true of every number in a class. A catalogue has few stems, each of them many times."""
    facts = [(BF.source, source_term(source)), (CLASS, f"<{iris.class_(Scheme(source), notation)[0]}>")]
    if source == SUDOCS:
        texts = {MC.stem: notation, MC.agency: agency, MC.agencyName: AGENCY_NAMES.get(agency)}
        facts += [(predicate, text(value)) for predicate, value in texts.items() if value]
    return [statement(*fact) for fact in facts]
