import pytest

from marc2rdf.numbers.schemes import Scheme, language_tag


@pytest.mark.parametrize(
    ("named", "edition"),
    [
        (("ddc", "20", "ita"), "20-ita"),
        (("ddc", "23de", "ger"), "23-ger"),
        (("ddc", "23de"), "23-ger"),
        (("ddc", "23/ger"), "23-ger"),
        (("ddc", "23no", "nob"), "23-nob"),
        (("ddc", "23/eng/20230717"), "23"),
        (("ddc", "23sdnb"), "23sdnb"),
        (("DDC22",), "22"),
        (("udc", "2", "ita"), "2-ita"),
        (("rvk", "", "ger"), ""),
    ],
)
def test_edition(named, edition):
    assert Scheme.of(*named).edition == edition


@pytest.mark.parametrize(
    ("code", "tag"), [("ger", "de"), ("nob", "nb"), ("FRE", "fr"), ("und", ""), ("|||", "")]
)
def test_language_tag(code, tag):
    assert language_tag(code) == tag


@pytest.mark.parametrize(
    ("code", "tag"),
    [
        ("tgl", "tl"),
        ("tl", "tl"),
        ("tag", "tl"),
        ("fil", "fil"),
        ("cnr", "cnr"),
        ("far", "fo"),
        ("scr", "hr"),
    ],
)
def test_codes_that_other_lists_read_otherwise(code, tag):
    assert language_tag(code) == tag
