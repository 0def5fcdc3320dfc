"""What OAI-PMH and SRU say around their records."""

import pytest

from marc2rdf import NotMarcError
from tests.support.records import documents, xml_record
from tests.support.replies import deleted, harvested, oai, sru
from tests.support.running import converted, graph_of, values

ONE, TWO, THREE = documents(3)
FIRST_REQUEST = 'metadataPrefix="marc21"'
DIAGNOSTIC = (
    "<diagnostics><diagnostic><uri>info:srw/diagnostic/1/16</uri><details>dc.titel</details>"
    "<message>Unsupported index</message></diagnostic></diagnostics>"
)


def page(record, request="", token=None, cursor=None):
    """Return a page of an OAI-PMH list with one record. An empty `token` ends the list, and None leaves it out."""
    cursor_attribute = "" if cursor is None else f' cursor="{cursor}"'
    token_element = "" if token is None else f"<resumptionToken{cursor_attribute}>{token}</resumptionToken>"
    return oai(harvested(record), token_element, request=request)


def test_each_record_under_a_header_keeps_its_identifier_and_no_other_does():
    both = f"<collection>{xml_record(ONE)}{xml_record(TWO)}</collection>"
    graph = graph_of(converted(oai(harvested(both, "<![CDATA[oai:x:a&b]]>"), xml_record(THREE))).triples)
    assert values(graph, "dcterms:source", start="d1#Work") == ["oai:x:a&b"]
    assert values(graph, "dcterms:source", start="d2#Work") == ["oai:x:a&b"]
    assert values(graph, "dcterms:source", start="d3#Work") == []


def test_a_harvested_copy_repeats_a_plain_record():
    assert converted([ONE, oai(harvested(ONE))]).summary.passed_over == {"repeated": 1}


# Whole lists, by the way in which their pages are linked.
LISTS = {
    "echoed tokens": [
        page(ONE, FIRST_REQUEST, "a&amp;1"),
        page(TWO, 'resumptionToken="a%261"', "b"),
        page(THREE, 'resumptionToken="b"', ""),
    ],
    "one token throughout": [page(ONE, FIRST_REQUEST, "t"), page(TWO, 'resumptionToken="t"', "")],
    "cursors": [page(ONE, "", "a", 0), page(TWO, "", "b", 1), page(THREE, "", "", 2)],
    "nothing but their order": [page(ONE, FIRST_REQUEST, "a"), page(TWO, "", "b"), page(THREE)],
    "SRU": [sru([ONE], 3, start=1, following=2), sru([TWO, THREE], 3, start=2)],
    "SRU without a next position": [sru([ONE], 2, start=1), sru([TWO], 2, start=2)],
    "SRU without positions": [sru([ONE], 2), sru([TWO], 2)],
}


@pytest.mark.parametrize("pages", LISTS.values(), ids=LISTS)
def test_a_whole_list_is_complete_in_several_files_or_in_one(pages):
    assert converted(pages).faults == []
    assert converted(b"\n".join(pages)).faults == []


@pytest.mark.parametrize("pages", LISTS.values(), ids=LISTS)
def test_a_list_is_incomplete_until_its_last_page(pages):
    for count in range(1, len(pages)):
        assert converted(pages[:count]).faults == [("harvest-incomplete", None)]


@pytest.mark.parametrize("name", ["echoed tokens", "cursors"])
def test_pages_may_come_in_any_order_but_none_may_be_missing(name):
    assert converted(LISTS[name][::-1]).faults == []
    assert converted(LISTS[name][::2]).faults == [("harvest-incomplete", None)]


@pytest.mark.parametrize(
    "reply",
    [b'<OAI-PMH><error code="noRecordsMatch">None</error></OAI-PMH>', oai(), sru([], 0)],
    ids=["noRecordsMatch", "empty list", "empty result"],
)
def test_a_reply_without_records_is_no_error(reply):
    result = converted(reply)
    assert result.triples == b""
    assert result.findings == []
    assert result.summary.complete


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        (sru([], 0, after=DIAGNOSTIC), "info:srw/diagnostic/1/16, dc.titel, Unsupported index"),
        (sru([], 0, after=DIAGNOSTIC.replace("info:srw/diagnostic/1/16", "200812")), "200812, dc.titel"),
        (
            b"<OAI-PMH><error code='badResumptionToken'>Expired</error></OAI-PMH>",
            "badResumptionToken Expired",
        ),
    ],
    ids=["standard diagnostic", "the server's own diagnostic", "OAI-PMH error"],
)
def test_a_failed_request_is_shown_and_is_never_a_clean_run(reply, words, tmp_path):
    with pytest.raises(NotMarcError, match=words):
        converted(reply)
    (tmp_path / "1.xml").write_bytes(oai(deleted("oai:x:1")))
    (tmp_path / "2.xml").write_bytes(reply)
    result = converted(tmp_path)
    assert words in result.findings[0].message
    assert not result.summary.complete


def test_a_diagnostic_beside_records_is_a_warning():
    (finding,) = converted(sru([ONE], 1, after=DIAGNOSTIC)).findings
    assert finding.rule == "record-undelivered"
    assert "Unsupported index" in finding.message


def sized_page(marc, size, request="", token="", cursor=None):
    position = "" if cursor is None else f' cursor="{cursor}"'
    end = f'<resumptionToken completeListSize="{size}"{position}>{token}</resumptionToken>'
    return oai(harvested(marc), end, request=request)


SHORT_LISTS = {
    "one page": [sized_page(ONE, 900, cursor=0)],
    "cursors": [sized_page(ONE, 3, token="a", cursor=0), sized_page(TWO, 3, cursor=1)],
    "echoed tokens": [sized_page(ONE, 3, FIRST_REQUEST, "a"), sized_page(TWO, 3, 'resumptionToken="a"')],
    "a size on the first page only": [sized_page(ONE, 3, FIRST_REQUEST, "a"), page(TWO)],
    "after a whole list": [*LISTS["cursors"], sized_page(ONE, 3, FIRST_REQUEST)],
}


@pytest.mark.parametrize("pages", SHORT_LISTS.values(), ids=SHORT_LISTS)
def test_a_list_that_ends_well_short_of_its_size_is_incomplete(pages):
    assert converted(pages).faults == [("harvest-incomplete", None)]


WHOLE_LISTS = {
    "an estimate": [sized_page(ONE, 100, cursor=97)],
    "an estimate that is corrected": [sized_page(ONE, 9, FIRST_REQUEST, "a"), sized_page(TWO, 2)],
    "a spare token": [sized_page(ONE, 2, token="a", cursor=0), sized_page(TWO, 2, token="b", cursor=1)],
    "out of order": [sized_page(TWO, 2, 'resumptionToken="a"'), sized_page(ONE, 2, FIRST_REQUEST, "a")],
    "a notice around it": [b"<br /><b>Notice</b>: Undefined index" + page(ONE) + b"<br />"],
}


@pytest.mark.parametrize("pages", WHOLE_LISTS.values(), ids=WHOLE_LISTS)
def test_an_untidy_list_is_still_whole(pages):
    assert converted(pages).faults == []


def test_a_cursor_that_includes_its_own_page_does_not_hide_a_missing_page():
    assert converted(sized_page(ONE, 2, FIRST_REQUEST, "a", cursor=1)).faults == [
        ("harvest-incomplete", None)
    ]
