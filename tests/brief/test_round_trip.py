"""MARC to graph to MARC to graph: nothing that concerns the fields is lost on the way."""

import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import marc2rdf
from tests.release import version_1_1
from tests.release.format_1 import FORMAT_1, OLD_QUESTIONS
from tests.support.needs import EXAMPLES
from tests.support.records import BOOK, CLASS, SERIAL, record
from tests.support.running import converted, lines, rows
from tests.support.strategies import faulty_records, sound_records, words

FORMS = ["iso2709", "marcxml", "marcedit"]
# What a question needs if it gives no rows without a parameter.
PARAMETERS = {"works-by-component": {"component": "599"}, "instructions-citing": {"cited": "599"}}


def some_of(*fields):
    return st.lists(st.sampled_from(fields), unique=True, max_size=4)


def one_of(*fields):
    return st.sampled_from(fields).map(lambda field: [field] if field else [])


def records_of(leader, *parts):
    """Return a strategy for a record, each of whose parts is a strategy for a list of fields."""

    def joined(drawn):
        return record(*[field for fields in drawn for field in fields], leader=leader)

    return st.tuples(*parts).map(joined)


# `faulty_records` varies the fields themselves. These two vary what has to be rebuilt around the fields.
def works(leader):
    return records_of(
        leader,
        st.integers(0, 10**6).map(lambda number: [f"001 w/{number}"]),
        one_of("", "003 DLC"),
        one_of(
            "", "008 800101s1938    ", "008 800101s1951    ", "008 800101r19901950", "008 800101m19389999"
        ),
        some_of("010 ##$a85-2", "020 ##$a0160832004", "035 ##$a(OCoLC)ocm007", "035 ##$a(DE-600)123550-3"),
        some_of(
            "082 04$81$a599/.0994$bB 2$223/ger$1urn:x:y",
            "082 14$a599.094$a599.09$215",
            "082 74$82\\p$a590$223sdnb$0(X)1",
            "082 04$82$a599.09",
            "083 0#$82$z2$a94$222",
            "083 0#$a616.1$c616.9$y1$a06$223",
        ),
        some_of(
            "085 ##$81.1$b599$z1$s09",
            "085 ##$81.2$b599.09$z2$s94",
            "085 ##$82$z2$s94",
            "085 ##$b599$z1$s09",
            "085 ##$b599.09$z2$s4$u599.094",
        ),
        one_of("086 0#$aI 19.3:950", "086 0#$aI 19.3:1990$zA 1.1:", "086 0#$6880-01$aI 19.3:950/2019"),
        words.map(lambda title: [f"245 10$a{title}"]),
        one_of("", "490 1#$aBulletin ;$v950", "490 1#$vno. 1990"),
        one_of("", "856 40$uhttps://a.test/a b"),
        one_of("", "880 0#$6086-01$aЖ 19"),
    )


classes = records_of(
    CLASS,
    st.integers(0, 10**6).map(lambda number: [f"001 c{number}"]),
    one_of("", "003 DE-101"),
    one_of("", "040 ##$bfre", "040 ##$beng"),
    one_of(
        "",
        "084 0#$addc$bDewey$c23",
        "084 8#$addc$c23de",
        "084 8#$addc$c14$d22$eger",
        "084 8#$addc$eita",
        "084 8#$addc$cAbridged 3$efre",
        "084 0#$audc$c2011",
        "084 0#$alcc",
    ),
    one_of(
        "153 ##$a599.09$jBeasts",
        "153 ##$a599.09$e590$f599$jBeasts",
        "153 ##$z2$a94$e9$jAustralia",
        "153 ##$z1$a093$c099$z1$e01$jPlaces",
        "153 ##$a616.1$c616.9$y2$a06$jTherapy",
        "153 ##$a62-5$e62$jControl",
        "153 ##$e599$jNo number",
    ),
    some_of(
        "683 0#$iSee$z2$a94",
        "686 1#$b599",
        "686 3#$a599.09$b599.1$tTopic$a599.08$b599.2",
        "686 2#$o599$221",
        "686 0#$z1$a093$c099$z1$b09",
        "765 0#$b599$z1$s09",
    ),
)
varied_records = st.lists(works(BOOK) | works(SERIAL) | classes, min_size=1, max_size=8)
catalogues = st.tuples(faulty_records | sound_records, varied_records).map(lambda pair: pair[0] + pair[1])
class_iris = st.sampled_from([None, "dewey.info", "https://a.test/{scheme}/{edition}/{notation}/about"])


def brief_records(graph, form="iso2709"):
    output = io.BytesIO()
    assert marc2rdf.to_marc(graph, output, format=form).complete
    return output.getvalue()


def triples_in(ntriples):
    return set(ntriples.decode().split("\n"))


def answers(sources, questions, folder):
    marc2rdf.load(sources, folder)
    return {
        name: rows(marc2rdf.query(name, store=folder, parameters=PARAMETERS.get(name))) for name in questions
    }


@settings(max_examples=25, deadline=None, derandomize=True)
@given(records=catalogues, form=st.sampled_from(FORMS), class_iri=class_iris)
def test_brief_records_convert_to_the_graph_that_they_came_from(records, form, class_iri):
    # The whole graph is compared, so every field is kept, and so is the answer to any question.
    graph = converted(records, class_iri=class_iri, all_dewey=True).triples
    again = converted(brief_records(graph, form), class_iri=class_iri, all_dewey=True).triples
    assert triples_in(again) == triples_in(graph)


def test_every_question_has_the_same_answer_from_brief_records(tmp_path):
    graph = converted(EXAMPLES).triples
    before = answers(graph, marc2rdf.questions(), tmp_path / "before")
    assert answers(brief_records(graph), marc2rdf.questions(), tmp_path / "after") == before
    assert sum(map(len, before.values())) > len(before)


@pytest.mark.parametrize(
    "graph", [FORMAT_1 / "graph.ttl", version_1_1.GRAPH], ids=["version 1.0", "version 1.1"]
)
def test_an_earlier_versions_graph_gives_back_every_field(graph):
    query = "SELECT ?node ?field { ?node <https://w3id.org/marc2rdf/ns#marc> ?field } ORDER BY ?node"
    fields = rows(marc2rdf.query(query, graph))
    assert fields
    assert rows(marc2rdf.query(query, brief_records(graph))) == fields


def test_the_brief_records_of_version_1_0_answer_as_its_own_records_do(tmp_path):
    expected = answers(FORMAT_1 / "records.txt", OLD_QUESTIONS, tmp_path / "before")
    assert answers(brief_records(FORMAT_1 / "graph.ttl"), OLD_QUESTIONS, tmp_path / "after") == expected


def test_ten_fields_with_one_tag_keep_their_order():
    fields = [f"086 0#$aA 1.1:{number}" for number in range(12, 0, -1)]
    text = brief_records(converted(lines("001 1", *fields)).triples, "marcedit").decode()
    assert [line[6:] for line in text.splitlines()[2:-1]] == [
        field[4:].replace("#", "\\") for field in fields
    ]
