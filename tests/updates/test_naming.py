"""An update that names its records differently from the store."""

import pytest

from marc2rdf import OptionError
from tests.support.records import CLASS, documents, record
from tests.support.replies import deleted, harvested, oai
from tests.updates.updating import BEFORE, CHANGES, DDC, MemoryStore

FIRST_BASE = "https://one.test/"
SECOND_BASE = "https://two.test/"
A_CLASS = record("001 k", DDC, "153 ##$a599", leader=CLASS)
BARE_DELETION = record("001 k", leader=CLASS.replace("nw", "dw"))


@pytest.mark.parametrize(
    "update",
    [CHANGES, documents(1), [*CHANGES, BARE_DELETION], oai(deleted("oai:x:none"))],
    ids=["changed records", "a new record", "with a bare deletion", "a deleted header"],
)
def test_a_store_without_settings_refuses_a_forgotten_base(update):
    store = MemoryStore([*BEFORE, A_CLASS], base=FIRST_BASE).forget_settings()
    before = store.contents()
    with pytest.raises(OptionError, match=r"https://one\.test/.*the same --base"):
        store.update(update)
    assert store.contents() == before


@pytest.mark.parametrize(
    "template",
    [{"work_iri": "urn:work:{id}"}, {"class_iri": "urn:class:{notation}"}, {"class_iri": "dewey.info"}],
)
def test_a_store_without_settings_refuses_a_forgotten_template(template):
    store = MemoryStore(BEFORE, base=FIRST_BASE, **template).forget_settings()
    with pytest.raises(OptionError, match="--work-iri and --class-iri"):
        store.update(CHANGES, base=FIRST_BASE)


@pytest.mark.parametrize("deletion", [BARE_DELETION, oai(deleted("oai:x:k"))], ids=["record", "header"])
def test_another_base_is_another_catalogue_and_gets_a_warning(deletion):
    store = MemoryStore(oai(harvested(A_CLASS)), base=FIRST_BASE)
    before = store.contents()
    (warning,) = store.update(deletion, base=SECOND_BASE).warnings
    assert "another catalogue than https://one.test/" in warning
    assert store.contents() == before


def test_a_second_catalogue_that_is_stored_already_gets_no_warning():
    store = MemoryStore(A_CLASS, base=FIRST_BASE)
    store.load(documents(1), base=SECOND_BASE)
    assert store.update(documents(1, start=2), base=SECOND_BASE).warnings == []
