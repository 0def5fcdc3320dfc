"""The IRIs of works, classes and schemes."""

from urllib.parse import unquote

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marc2rdf import OptionError, Options
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.iris import Iris, is_iri, without_variant

ITALIAN_DEWEY = Scheme("ddc", "20", "ita")


@pytest.mark.parametrize(
    ("record_id", "name"),
    [
        pytest.param("ocm 12#3", "ocm%2012%233", id="blank and hash"),
        pytest.param("(OCoLC)1/2", "(OCoLC)1/2", id="what marc2bibframe2 leaves"),
        pytest.param("é", "%C3%A9", id="not ASCII"),
        pytest.param("../x", "..%2Fx", id="leading out of the base"),
        pytest.param("class/a", "class%2Fa", id="leading to the classes"),
    ],
)
def test_an_id_is_escaped_in_the_iri_of_its_work(record_id, name):
    work_iri, _ = Iris(Options()).work(record_id)
    assert work_iri == f"http://example.org/{name}#Work"


@given(st.text(min_size=1))
def test_any_id_gives_a_valid_iri_that_can_be_read_back(record_id):
    iris = Iris(Options())
    work_iri, document_iri = iris.work(record_id)
    variant_iri, _ = iris.work(record_id, variant="0123456789abcdef")

    assert is_iri(work_iri)
    assert unquote(document_iri.removeprefix("http://example.org/")) == record_id
    assert without_variant(variant_iri) == work_iri


def test_a_template_names_the_work_while_its_nodes_stay_under_the_base():
    iris = Iris(Options(base="https://b.test", work_iri="https://w.test/{id}"))
    work_iri, document_iri = iris.work("1")
    assert work_iri == "https://w.test/1"
    assert document_iri == "https://b.test/1"


def test_a_template_names_the_class_while_its_nodes_stay_under_the_base():
    iris = Iris(Options(base="https://b.test", class_iri="https://c.test/{edition}/{notation}"))
    class_iri, document_iri = iris.class_(ITALIAN_DEWEY, "T2--4")
    assert class_iri == "https://c.test/20-ita/T2--4"
    assert document_iri == "https://b.test/class/ddc/20-ita/T2--4"


def test_a_scheme_without_an_edition_leaves_no_empty_segment():
    iris = Iris(Options(class_iri="https://c.test/{edition}/{notation}"))
    class_iri, _ = iris.class_(Scheme("sudocs"), "A 1:")
    assert class_iri == "https://c.test/A%201%3A"


def test_the_dewey_info_preset_names_classes_editions_and_tables():
    iris = Iris(Options(class_iri="dewey.info"))
    class_iri, _ = iris.class_(Scheme("ddc", "23"), "T2--94")
    assert class_iri == "http://dewey.info/class/2--94/e23/"
    assert iris.scheme(ITALIAN_DEWEY) == "http://dewey.info/scheme/edition/e20/"
    assert iris.scheme(ITALIAN_DEWEY, table="2") == "http://dewey.info/table/2/e20/"


def test_the_dewey_info_preset_leaves_other_schemes_under_the_base():
    class_iri, _ = Iris(Options(class_iri="dewey.info")).class_(Scheme("lcc"), "QA76")
    assert class_iri == "http://example.org/class/lcc/QA76"


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("base", "no iri", "not a valid absolute IRI"),
        ("base", "http://a.test/#", "cannot hold a #"),
        ("work_iri", "http://a.test/", "must hold {id}"),
        ("work_iri", "http://a.test/{id.__class__}", "must hold {id}"),
        ("work_iri", "http://a.test/{i:d}", "must hold {id}"),
        ("class_iri", "http://a.test/{notation}/{colour}", "may hold {scheme} and {edition}"),
        ("class_iri", "a b/{notation}", "does not give a valid absolute IRI"),
    ],
)
def test_an_unusable_option_is_refused(option, value, message):
    with pytest.raises(OptionError, match=message):
        Iris(Options(**{option: value}))
