"""A page that has a named question behind it gives the same answer as that question.

Pages follow triples in Python, and questions are SPARQL, so nothing but these tests keeps the two alike.
Captions have a file of their own, `test_captions.py`.
"""

import re
from collections import Counter

import pytest

import marc2rdf
from tests.sparql.answers import MORE
from tests.support.needs import EXAMPLES
from tests.support.running import lines
from tests.web.reading import cells, get_page, loaded_client, table_rows, text_of, texts

AWKWARD_RECORDS = [
    # Two numbers of one work share a component.
    lines(
        "001 twice",
        "082 04$81$a598.0994$223",
        "083 0#$82$a597.0994$223",
        "085 ##$81.1$b598.09$z2$s94",
        "085 ##$82.1$b597.09$z2$s94",
    ),
    # One 085 analyses two numbers.
    lines(
        "001 both",
        "082 04$81$a595.09941$223",
        "083 0#$81$a595.09942$223",
        "085 ##$81.1$b595.09$z2$s94",
    ),
    # An 085 without a number to analyse.
    lines("001 unlinked", "085 ##$b596.09$z2$s94"),
    # A 683 and a 686 whose first indicators are faulty.
    lines("084 8#$addc$c20$eita", "153 ##$a700$jArti", "683 9#$iVedere$a229.22", "686 9#$b701"),
    # A 686 without a topic, in a class that has no caption of its own but can borrow a caption.
    lines("084 8#$addc$c20$eita", "153 ##$a599", "686 1#$b590"),
    # A stem with a Classification record, which counts as a class while other stems do not.
    lines("084 0#$asudocs", "153 ##$aA 13.2:$jGeneral publications"),
]
# The words of the questions for what the pages call each kind of 683 and of 686.
INSTRUCTION_TYPES = {
    "General": "general",
    "Arrangement": "arrangement",
    "Option": "option",
    "Instruction": "",
}
RELATIONSHIPS = {
    "Expansion": "expansion",
    "Option put into effect": "option",
    "Adaptation": "adaptation",
    "From another edition": "other-edition",
    "Relationship": "",
}
CARDS_OF_686 = "//div[div[@class='beside']]"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("agreement")


@pytest.fixture(scope="module")
def client(store):
    with loaded_client([MORE, *AWKWARD_RECORDS, EXAMPLES], store, all_dewey=True) as client:
        yield client


@pytest.fixture(scope="module")
def ask(client, store):
    """A function that puts a question to the store that `client` serves. No answer may be empty."""

    def ask(question, **parameters):
        answer = marc2rdf.query(question, store=store, parameters=parameters)
        assert len(answer) > 0
        return answer

    return ask


@pytest.fixture(scope="module")
def work_pages(client, ask):
    """The page of every work, by the id of its record."""
    query = "SELECT ?id { ?work a <http://id.loc.gov/ontologies/bibframe/Work> ; <http://purl.org/dc/terms/identifier> ?id }"
    return {row["id"]: get_page(client, f"/{row['id']}") for row in ask(query)}


@pytest.fixture(scope="module")
def class_pages(client, ask):
    """The page of every class with a record and an edition, by its edition and its notation."""
    query = """SELECT * { ?class <https://w3id.org/marc2rdf/ns#edition> ?edition ;
        <http://www.w3.org/2004/02/skos/core#notation> ?number }"""
    return {
        (row["edition"], row["number"]): get_page(client, "/-/resource", iri=row["class"])
        for row in ask(query)
    }


def kind_and_topic(card):
    """Return what the heading of a 686's card says, with the kind in the words of the questions."""
    kind, _, topic = text_of(card.find("h3")).partition(":")
    return RELATIONSHIPS[kind], topic.strip()


def source_numbers(card):
    return texts(card, "div/div[1]//*[@class='number']")


def test_the_home_page_counts_as_summary_does(client, ask):
    page = get_page(client, "/")
    kinds = texts(page, "//div[@class='grid figures']//span")
    counts = texts(page, "//div[@class='grid figures']//strong")
    summary = dict(cells(ask("summary"), "kind", "count"))
    assert len(kinds) == 6
    assert counts == [summary[kind] for kind in kinds]


def test_a_class_lists_the_works_that_works_by_component_gives(client, ask):
    answer = ask("works-by-component")
    for component in {row["component"] for row in answer}:
        rows = [row for row in answer if row["component"] == component]
        expected = [[row["number"] or "", row["title"] or row["record"]] for row in rows]
        shown = table_rows(page_of_component(client, ask, component), "//table[@id='works']")
        assert sorted([number, title] for number, title, _edition in shown) == sorted(expected), component


def test_a_class_counts_its_works_as_component_usage_does(client, ask):
    for component, work_count in cells(ask("component-usage"), "component", "works"):
        (heading,) = texts(page_of_component(client, ask, component), "//h2[contains(., 'this component')]")
        assert heading.split()[0] == work_count, component


def page_of_component(client, ask, component):
    query = f"""SELECT ?class {{ ?node <http://www.w3.org/2000/01/rdf-schema#label> "{component}" ;
        <https://w3id.org/marc2rdf/ns#class> ?class }}"""
    return get_page(client, "/-/resource", iri=ask(query)[0]["class"])


def test_works_show_the_steps_that_number_building_gives(work_pages, ask):
    shown = set()
    for record, page in work_pages.items():
        for position, base, _added, source, _instructions, result in table_rows(page, "//section/div/table"):
            shown.add((record, position, base, source, result))
    steps = [row for row in ask("number-building") if row["position"] and row["record"] in work_pages]
    # The question repeats a step for each number that its synthesis analyses.
    expected = {tuple(row) for row in cells(steps, "record", "position", "base", "source", "result")}
    # A work without an 085 shows the steps of its class, which the question gives under the class's record.
    records_with_085 = {row["record"] for row in steps}
    assert {step for step in shown if step[0] in records_with_085} == expected


def test_a_work_shows_the_parts_that_number_parts_gives(work_pages, ask):
    parts = [row for row in ask("number-parts") if row["record"] in work_pages]
    for record in {row["record"] for row in parts}:
        shown = []
        for box in work_pages[record].xpath("//ol[@class='parts']/li"):
            digits = re.sub(r"\D", "", text_of(box.find("strong")))
            component = "".join(texts(box, "div/*[@class='number']"))
            shown.append([digits, component])
        expected = cells([row for row in parts if row["record"] == record], "digits", "component")
        assert sorted(shown) == sorted(expected), record


def test_works_show_the_differences_that_works_affected_gives(work_pages, ask):
    shown = []
    for record, page in work_pages.items():
        for card in page.xpath(CARDS_OF_686):
            kind, _topic = kind_and_topic(card)
            shown.extend([record, kind, number] for number in source_numbers(card))
    # A page shows the 686s of the work's own classes, and not those that moved a topic away from them.
    at_own_class = [row for row in ask("works-affected") if row["end"] != "from"]
    assert sorted(shown) == sorted(cells(at_own_class, "record", "relationship", "source_number"))


def test_classes_show_the_686s_that_crosswalk_gives(class_pages, ask):
    shown = []
    for (edition, _notation), page in class_pages.items():
        for card in page.xpath(CARDS_OF_686):
            kind, topic = kind_and_topic(card)
            (local_number,) = texts(card, "div/div[2]//*[@class='number']")
            shown.extend([number, edition, local_number, kind, topic] for number in source_numbers(card))
    expected = cells(ask("crosswalk"), "source_number", "edition", "number", "relationship", "topic")
    assert sorted(shown) == sorted(expected)


@pytest.mark.parametrize(
    ("question", "kind"),
    [
        ("expansions", "expansion"),
        ("options", "option"),
        ("adaptations", "adaptation"),
        ("other-editions", "other-edition"),
    ],
)
def test_a_kind_of_686_shows_on_the_classes_that_its_question_gives(class_pages, ask, question, kind):
    shown = []
    for (edition, notation), page in class_pages.items():
        kinds = [kind_and_topic(card)[0] for card in page.xpath(CARDS_OF_686)]
        shown.extend([edition, notation] for _ in range(kinds.count(kind)))
    assert sorted(shown) == sorted(cells(ask(question), "edition", "number"))


def test_classes_show_the_683s_that_instructions_gives(class_pages, ask):
    shown = []
    for (edition, notation), page in class_pages.items():
        for card in page.xpath("//div[p[@class='kind'] and p[@lang]]"):
            kind, sentence = texts(card, "p")
            shown.append([edition, notation, INSTRUCTION_TYPES[kind], sentence])
    assert sorted(shown) == sorted(cells(ask("instructions"), "edition", "number", "type", "text"))


def test_instructions_link_to_the_numbers_that_instructions_citing_gives(class_pages, ask):
    shown = []
    for (edition, notation), page in class_pages.items():
        shown.extend([cited, edition, notation] for cited in texts(page, "//p[@lang]/a"))
    assert sorted(shown) == sorted(cells(ask("instructions-citing"), "cited", "edition", "number"))


def test_works_show_the_numbers_that_documents_and_cancelled_numbers_give(work_pages, ask):
    current = []
    cancelled = []
    for record, page in work_pages.items():
        for number, scheme, _issuer, _stem in table_rows(page, "//table[@id='documents']"):
            if number.endswith(" cancelled"):
                cancelled.append([record, number.removesuffix(" cancelled")])
            else:
                current.append([record, number, scheme])
    assert sorted(current) == sorted(cells(ask("documents"), "record", "number", "scheme"))
    assert sorted(cancelled) == sorted(cells(ask("cancelled-numbers"), "record", "cancelled"))


@pytest.mark.parametrize("stem", ["A 1.1:", "A 13.2:", "A 13.28:", "Y 4.IN 8/13:"])
def test_a_stem_lists_what_documents_gives_in_the_same_order(client, ask, stem):
    shown = table_rows(get_page(client, "/-/shelf", stem=stem), "//table")
    assert shown == cells(ask("documents", stem=stem), "number", "title")


def test_the_shelf_has_the_agencies_that_documents_by_agency_gives(client, ask):
    # The page counts numbers and this question counts works, so the counts are compared with `documents`.
    expected = [
        [agency, name, str(len(ask("documents", agency=agency)))]
        for agency, name in cells(ask("documents-by-agency"), "agency", "name")
    ]
    assert table_rows(get_page(client, "/-/shelf"), "//table") == sorted(expected)


def test_the_agencies_have_the_offices_that_documents_by_office_gives(client, ask):
    shown = []
    for path in get_page(client, "/-/shelf").xpath("//td/a/@href"):
        shown.extend(table_rows(get_page(client, path), "//table[@id='bodies']"))
    numbers_by_office = Counter(row["office"] for row in ask("documents"))
    expected = [
        [office, name, str(numbers_by_office[office])]
        for office, name in cells(ask("documents-by-office"), "office", "name")
    ]
    assert sorted(shown) == sorted(expected)


@pytest.mark.parametrize("question", marc2rdf.questions())
def test_a_questions_own_page_shows_its_whole_answer(client, ask, question):
    answer = ask(question)
    page = get_page(client, f"/-/questions/{question}", page=1)  # Any parameter counts as sending the form.
    assert texts(page, "//th") == list(answer.columns)
    assert table_rows(page, "//table") == cells(answer, *answer.columns)
