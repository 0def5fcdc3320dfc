"""086, Government Document Classification Number.

    001 123
    086 0#$aA 1.1:984$zA 1.1/3:

has a current number in $a and a cancelled one in $z. The first indicator says that both are Superintendent of
Documents (SuDoc) numbers. The field gets a node, and so does each number:

    <123#Work> bf:classification <123#086-1-a1>, <123#086-1-z1> .

    <123#086-1> a mc:GovernmentClassification ;
        mc:marc "086 0#$aA 1.1:984$zA 1.1/3:" ;
        mc:indicatedSource classSchemes:sudocs ;
        mc:number <123#086-1-a1> ;
        mc:cancelledNumber <123#086-1-z1> .

    <123#086-1-a1> a bf:Classification ;
        rdfs:label "A 1.1:984" ;
        bf:classificationPortion "A 1.1:" ;
        bf:itemPortion "984" ;
        bf:source classSchemes:sudocs ;
        mc:class <class/sudocs/A%201.1%3A> ;
        mc:stem "A 1.1:" ;
        mc:agency "A" ;
        mc:agencyName "Agriculture" ;
        mc:sortKey "2A 3b1 3b1 0 11984 0 A1.1:984" .

    <123#086-1-z1> a bf:Classification ;
        rdfs:label "A 1.1/3:" ;
        bf:status mstatus:cancinv .    # and so on, as for $a

A number of another scheme is not taken apart, so it has no item portion, stem or agency.

All of these triples are in the record's digest. To say more about a number, add to the nodes that `describe`
returns, as `number_agencies` and `series_numbers` do. Then add the same to `usual_086`.
"""

from functools import lru_cache

from marc2rdf.mapping.control_subfields import describe_880s, describe_remaining
from marc2rdf.mapping.description import Description, scheme_code_term
from marc2rdf.marc.record import Field
from marc2rdf.numbers import compat, sudoc
from marc2rdf.numbers.agencies import AGENCY_NAMES
from marc2rdf.numbers.schemes import CANADA, SUDOCS, Scheme
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import BF, CLASS, MC, RDF, RDFS, STATUS, Node, statement, text

_SCHEME_BY_INDICATOR = {"0": SUDOCS, "1": CANADA}
_NUMBERS = {"a": MC.number, "z": MC.cancelledNumber}

# A national catalogue has this field millions of times. So nodes are minted with ready-made statements
# ("predicate value"), and whatever is the same for many nodes is made or looked up only once.
_IS_FIELD = statement(RDF.type, MC.GovernmentClassification)
_IS_NUMBER = statement(RDF.type, BF.Classification)
_MARC = MC.marc
_LABEL = RDFS.label
_ITEM_PORTION = BF.itemPortion
_SORT_KEY = MC.sortKey


def describe(description: Description, default_scheme_code: str) -> dict[Node, str]:
    """Map a record's 086s, and return the node of each SuDoc number with that number as written.

    `default_scheme_code` is for a field that names its scheme neither in $2 nor by its first indicator.
    """
    fields = description.record.fields
    sudoc_numbers: dict[Node, str] = {}
    for count, field in enumerate(fields.get("086", ()), 1):
        _describe_field(description, f"086-{count}", field, default_scheme_code, sudoc_numbers)
    if "880" in fields:
        describe_880s(description, "086")
    return sudoc_numbers


def _describe_field(
    description: Description,
    name: str,
    field: Field,
    default_scheme_code: str,
    sudoc_numbers: dict[Node, str],
) -> None:
    """Map one 086, and put its SuDoc numbers in `sudoc_numbers`."""
    node = description.node(name, (_IS_FIELD, f"{_MARC} {text(field.printed())}"))
    indicated_scheme = _SCHEME_BY_INDICATOR.get(field.indicators[0])
    if indicated_scheme:
        node.add(MC.indicatedSource, scheme_code_term(indicated_scheme))
    scheme_code = field.first("2").lower() or indicated_scheme or default_scheme_code

    counts = {"a": 0, "z": 0}
    remaining = []
    for code, written in field.subfields:
        value = written.strip()
        if code in _NUMBERS and value:
            counts[code] += 1
            statements = number_statements(description.iris, value, scheme_code)
            number = description.node(f"{name}-{code}{counts[code]}", statements)
            if code == "z":
                number.add(BF.status, STATUS.cancinv)
            node.add(_NUMBERS[code], number.term)
            description.owner.add(BF.classification, number.term)
            if scheme_code == SUDOCS:
                sudoc_numbers[number] = value
                description.stems += (sudoc.stem_of(sudoc.split(value)[0]),)
        elif code == "2":
            node.add_text(MC.sourceCode, value)
        else:
            remaining.append((code, value))
    if remaining:
        describe_remaining(description, node, field, remaining)
    if len(field.subfields) == 1:
        node.may_repeat = False  # For speed: the usual field need not be searched for repeated triples.


def number_statements(iris: Iris, number: str, scheme_code: str) -> list[str]:
    """Return what is true of the number in one $a or $z."""
    statements = [_IS_NUMBER, f"{_LABEL} {text(number)}"]
    if scheme_code == SUDOCS:
        written_stem, book_number = sudoc.split(number)
        if book_number:
            statements.append(f"{_ITEM_PORTION} {text(book_number)}")
        statements += stem_statements(iris, written_stem)
        sort_key = sudoc.key_as_written(number)
    else:
        statements += _class_statements(iris, scheme_code, written=number, notation=number)
        sort_key = sudoc.natural_key(number)
    statements.append(f"{_SORT_KEY} {text(sort_key)}")
    return statements


@lru_cache(maxsize=16384)
def stem_statements(iris: Iris, written_stem: str) -> tuple[str, ...]:
    """Return what is true of every SuDoc number with a stem."""
    stem = sudoc.stem_of(written_stem)
    agency = compat.first_letters(written_stem)
    statements = list(_class_statements(iris, SUDOCS, written=written_stem, notation=stem))
    if stem:
        statements.append(statement(MC.stem, text(stem)))
    if agency:
        statements.append(statement(MC.agency, text(agency)))
    if agency in AGENCY_NAMES:
        statements.append(statement(MC.agencyName, text(AGENCY_NAMES[agency])))
    return tuple(statements)


@lru_cache(maxsize=1024)
def _class_statements(iris: Iris, scheme_code: str, written: str, notation: str) -> tuple[str, ...]:
    """Return a number's class as it is written and, where the scheme is known, as a link."""
    statements = [statement(BF.classificationPortion, text(written))]
    if scheme_code:
        class_iri, _ = iris.class_(Scheme(scheme_code), notation)
        statements.append(statement(BF.source, scheme_code_term(scheme_code)))
        statements.append(statement(CLASS, f"<{class_iri}>"))
    return tuple(statements)
