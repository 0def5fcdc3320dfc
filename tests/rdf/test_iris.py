from urllib.parse import unquote

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marc2rdf import OptionError, Options
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.iris import Iris, is_iri, without_variant

ITALIAN = Scheme("ddc", "20", "ita")


@pytest.mark.parametrize(
    ("record_id", "name"),
    [
        ("ocm 12#3", "ocm%2012%233"),
        ("(OCoLC)1/2", "(OCoLC)1/2"),
        ("é", "%C3%A9"),
        ("../x", "..%2Fx"),
        ("class/a", "class%2Fa"),
    ],
)
def test_work(record_id, name):
    assert Iris(Options()).work(record_id)[0] == f"http://example.org/{name}#Work"


@given(st.text(min_size=1))
def test_any_id_gives_a_valid_iri_that_can_be_read_back(record_id):
    iri, document = Iris(Options()).work(record_id)
    assert is_iri(iri)
    assert unquote(document.removeprefix("http://example.org/")) == record_id
    assert without_variant(Iris(Options()).work(record_id, "0123456789abcdef")[0]) == iri


def test_templates_name_works_and_classes_while_their_nodes_stay_under_the_base():
    options = Options(
        base="https://b.test", work_iri="https://w.test/{id}", class_iri="https://c.test/{edition}/{notation}"
    )
    assert Iris(options).work("1") == ("https://w.test/1", "https://b.test/1")
    assert Iris(options).class_(ITALIAN, "T2--4") == (
        "https://c.test/20-ita/T2--4",
        "https://b.test/class/ddc/20-ita/T2--4",
    )
    assert Iris(options).class_(Scheme("sudocs"), "A 1:")[0] == "https://c.test/A%201%3A"


def test_the_dewey_info_preset_is_for_dewey_alone():
    iris = Iris(Options(class_iri="dewey.info"))
    assert iris.class_(Scheme("ddc", "23"), "T2--94")[0] == "http://dewey.info/class/2--94/e23/"
    assert iris.scheme(ITALIAN) == "http://dewey.info/scheme/edition/e20/"
    assert iris.scheme(ITALIAN, "2") == "http://dewey.info/table/2/e20/"
    assert iris.class_(Scheme("lcc"), "QA76")[0] == "http://example.org/class/lcc/QA76"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"base": "no iri"}, "not a valid absolute IRI"),
        ({"base": "http://a.test/#"}, "cannot hold a #"),
        ({"work_iri": "http://a.test/"}, "must hold {id}"),
        ({"work_iri": "http://a.test/{id.__class__}"}, "must hold {id}"),
        ({"class_iri": "http://a.test/{notation}/{colour}"}, "may hold {scheme} and {edition}"),
        ({"class_iri": "a b/{notation}"}, "does not give a valid absolute IRI"),
    ],
)
def test_unusable_options(options, message):
    with pytest.raises(OptionError, match=message):
        Iris(Options(**options))
