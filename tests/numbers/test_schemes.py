"""Editions and languages, as records name them."""

import pytest

from marc2rdf.numbers.schemes import Scheme, language_tag


@pytest.mark.parametrize(
    ("named", "edition"),
    [
        pytest.param(("ddc", "20", "ita"), "20-ita", id="a translation"),
        pytest.param(("ddc", "23de", "ger"), "23-ger", id="the language twice"),
        pytest.param(("ddc", "23de"), "23-ger", id="a two-letter language"),
        pytest.param(("ddc", "23/ger"), "23-ger", id="a language after a slash"),
        pytest.param(("ddc", "23no", "nob"), "23-nob", id="084 $e wins"),
        pytest.param(("ddc", "23/eng/20230717"), "23", id="English and a date"),
        pytest.param(("ddc", "23sdnb"), "23sdnb", id="not understood"),
        pytest.param(("DDC22",), "22", id="in the code"),
        pytest.param(("udc", "2", "ita"), "2-ita", id="a translation outside Dewey"),
        pytest.param(("rvk", "", "ger"), "", id="a language without an edition"),
    ],
)
def test_every_way_to_name_an_edition_gives_its_one_label(named, edition):
    assert Scheme.of(*named).edition == edition


@pytest.mark.parametrize(
    ("code", "tag"), [("ger", "de"), ("nob", "nb"), ("FRE", "fr"), ("und", ""), ("|||", "")]
)
def test_a_marc_language_code_gives_its_tag_or_none(code, tag):
    assert language_tag(code) == tag


@pytest.mark.parametrize(
    ("code", "tag"),
    [
        pytest.param("tgl", "tl", id="Tagalog"),
        pytest.param("tl", "tl", id="Tagalog as a tag"),
        pytest.param("tag", "tl", id="discontinued Tagalog"),
        pytest.param("fil", "fil", id="Filipino"),
        pytest.param("cnr", "cnr", id="Montenegrin"),
        pytest.param("far", "fo", id="discontinued Faroese"),
        pytest.param("scr", "hr", id="discontinued Croatian"),
    ],
)
def test_a_code_keeps_its_marc_meaning_where_other_lists_differ(code, tag):
    assert language_tag(code) == tag
