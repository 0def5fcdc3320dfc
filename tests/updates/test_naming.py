"""An update under other names than the stored ones."""

import pytest

import marc2rdf
from marc2rdf import OptionError, Options
from tests.support.records import CLASS, documents, record
from tests.support.replies import deleted, harvested, oai
from tests.updates.updating import BEFORE, CHANGES, DDC, contents

ONE, TWO = (Options(base=f"https://{name}.test/") for name in ("one", "two"))
A_CLASS = record("001 k", DDC, "153 ##$a599", leader=CLASS)
BARE_DELETION = record("001 k", leader=CLASS.replace("nw", "dw"))


@pytest.mark.parametrize(
    "update", [CHANGES, documents(1), [*CHANGES, BARE_DELETION], oai(deleted("oai:x:none"))]
)
def test_a_forgotten_base_is_refused(update, tmp_path):
    marc2rdf.load([*BEFORE, A_CLASS], tmp_path, options=ONE)
    before = contents(tmp_path)
    with pytest.raises(OptionError, match=r"https://one\.test/.*the same --base"):
        marc2rdf.load(update, tmp_path, update=True)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    "naming",
    [{"work_iri": "urn:work:{id}"}, {"class_iri": "urn:class:{notation}"}, {"class_iri": "dewey.info"}],
)
def test_a_forgotten_template_is_refused(naming, tmp_path):
    marc2rdf.load(BEFORE, tmp_path, options=Options(base=ONE.base, **naming))
    with pytest.raises(OptionError, match="--work-iri and --class-iri"):
        marc2rdf.load(CHANGES, tmp_path, update=True, options=ONE)


@pytest.mark.parametrize("deletion", [BARE_DELETION, oai(deleted("oai:x:k"))])
def test_another_base_is_another_catalogue_and_is_said_to_be(deletion, tmp_path):
    marc2rdf.load(oai(harvested(A_CLASS)), tmp_path, options=ONE)
    before = contents(tmp_path)
    (warning,) = marc2rdf.load(deletion, tmp_path, update=True, options=TWO).warnings
    assert (contents(tmp_path), "another catalogue than https://one.test/" in warning) == (before, True)
    marc2rdf.load(documents(1), tmp_path, options=TWO)
    assert marc2rdf.load(documents(1, start=2), tmp_path, update=True, options=TWO).warnings == []
