"""The pages' rule for captions gives what the three questions with that rule give."""

from typing import NamedTuple

import pytest

import marc2rdf
from tests.support.running import lines
from tests.web.reading import get_page, loaded_client, texts


class Case(NamedTuple):
    """A work of some edition has a component from Table 2, for which some class records are loaded."""

    work_edition: str
    classes: list
    """The 084 and the caption of each record. An empty string leaves the field or the caption out."""
    caption: str | None
    caption_edition: str | None
    is_borrowed: bool = True


CASES = {
    "its own edition, although there is a newer": Case(
        "22", [("$addc$c22", "Own"), ("$addc$c23", "Newer")], "Own", "22", is_borrowed=False
    ),
    "its own class has no record": Case("23", [("$addc$c21", "Old"), ("$addc$c22", "Newer")], "Newer", "22"),
    "its own class has a record without a caption": Case(
        "23", [("$addc$c23", ""), ("$addc$c22", "Older")], "Older", "22"
    ),
    "the newest edition has no caption": Case("20", [("$addc$c23", ""), ("$addc$c21", "Old")], "Old", "21"),
    "its own language before a newer edition": Case(
        "22/ger", [("$addc$c23", "English"), ("$addc$c21$eger", "Deutsch")], "Deutsch", "21-ger"
    ),
    "English before a newer translation": Case(
        "22", [("$addc$c20", "English"), ("$addc$c23$eger", "Deutsch")], "English", "20"
    ),
    "an edition before its own translation": Case(
        "20/ita", [("$addc$c23$eger", "Deutsch"), ("$addc$c23", "English")], "English", "23"
    ),
    "only another language": Case("23", [("$addc$c22$eger", "Deutsch")], "Deutsch", "22-ger"),
    "two records of one edition": Case("23", [("$addc$c22", "Alps"), ("$addc$c22", "Zug")], "Zug", "22"),
    "the same two in the other order": Case("23", [("$addc$c22", "Zug"), ("$addc$c22", "Alps")], "Zug", "22"),
    "the work states no edition": Case("", [("$addc$c21", "Old"), ("$addc$c22", "Newer")], "Newer", "22"),
    "the class states no edition": Case("23", [("$addc", "Undated")], "Undated", ""),
    "only a record without a caption": Case("23", [("$addc$c23", "")], None, None),
    "only another scheme": Case("23", [("$audc", "Universal")], None, None),
    "only a record that names no scheme": Case("23", [("", "Unknown")], None, None),
    "no record at all": Case("23", [], None, None),
}
# Every case has a notation of its own, so that all can share one store.
DIGITS = {name: str(digits) for digits, name in enumerate(CASES, start=411)}

for_every_case = pytest.mark.parametrize("name", CASES)


def records_of(name):
    case = CASES[name]
    digits = DIGITS[name]
    edition = f"$2{case.work_edition}" if case.work_edition else ""
    yield lines(f"001 w{digits}", f"082 04$81$a641.59{digits}{edition}", f"085 ##$81.1$b641.59$z2$s{digits}")
    for position, (scheme, caption) in enumerate(case.classes):
        fields = [f"001 c{digits}-{position}"]
        if scheme:
            fields.append(f"084 0#{scheme}")
        fields.append(f"153 ##$z2$a{digits}$j{caption}" if caption else f"153 ##$z2$a{digits}")
        yield lines(*fields)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("captions")


@pytest.fixture(scope="module")
def client(store):
    records = b"".join(record for name in CASES for record in records_of(name))
    with loaded_client(records, store) as client:
        yield client


def expected_on_page(name):
    """Return the component as a page should show it, such as `T2--412 Newer (edition 22)`."""
    case = CASES[name]
    words = [f"T2--{DIGITS[name]}"]
    if case.caption:
        words.append(case.caption)
    if case.caption and case.is_borrowed:
        words.append(f"(edition {case.caption_edition or 'not stated'})")
    return " ".join(words)


@for_every_case
def test_a_works_page_shows_the_caption(client, name):
    page = get_page(client, f"/w{DIGITS[name]}")
    assert texts(page, "//ol[@class='parts']/li[last()]/div") == [expected_on_page(name)]


@for_every_case
def test_the_page_of_the_cited_class_shows_the_same_caption(client, name):
    (class_path,) = get_page(client, f"/w{DIGITS[name]}").xpath("//ol[@class='parts']/li[last()]//a/@href")
    assert texts(get_page(client, class_path), "//h1") == [expected_on_page(name)]


@pytest.mark.usefixtures("client")
@pytest.mark.parametrize(
    ("question", "component_column", "caption_column"),
    [
        ("number-building", "source", "source_caption"),
        ("works-by-component", "component", "caption"),
        ("component-usage", "component", "caption"),
    ],
)
def test_a_question_gives_the_captions_that_the_pages_show(store, question, component_column, caption_column):
    rows_by_component = {row[component_column]: row for row in marc2rdf.query(question, store=store)}
    for name, case in CASES.items():
        row = rows_by_component[f"T2--{DIGITS[name]}"]
        assert (row[caption_column] or "") == (case.caption or ""), name
        assert (row["caption_edition"] or "") == (case.caption_edition or ""), name
