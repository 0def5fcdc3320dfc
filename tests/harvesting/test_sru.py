"""Harvesting by SRU, from a real Zebra and from stand-ins that refuse some arguments."""

import re

import pytest

import marc2rdf
from marc2rdf import ServerError
from tests.harvesting.harvesting import gaps_in, harvest_into_store
from tests.support import servers
from tests.support.records import documents, marcxml
from tests.support.replies import sru
from tests.support.running import run
from tests.updates.updating import contents, fresh

RECORDS = documents(230)  # Three pages.
XML = {"Content-Type": "text/xml"}


@pytest.fixture(scope="module")
def zebra(tmp_path_factory):
    with servers.zebra(tmp_path_factory.mktemp("zebra"), marcxml(RECORDS)) as url:
        yield url


def through(zebra, change_path=lambda path: path, change_body=lambda body: body):
    """Return a proxy in front of Zebra that changes each request's path or each reply's body."""

    def respond(request):
        status, headers, body = servers.forward(request._replace(path=change_path(request.path)), zebra)
        return status, headers, change_body(body)

    return servers.serving(respond)


@pytest.mark.parametrize("version", ["", "?version=1.1", "?version=2.0"], ids=["default", "1.1", "2.0"])
def test_the_whole_result_is_stored_in_each_version(zebra, version, tmp_path):
    replies = tmp_path / "replies"
    result = marc2rdf.harvest(
        f"{zebra}/Default{version}", replies, query="title=title", store=tmp_path / "store"
    )
    assert result.complete
    assert contents(tmp_path / "store") == fresh(RECORDS)
    assert marc2rdf.load(replies, tmp_path / "again").findings.counts == {}


def test_a_server_may_send_smaller_pages_than_were_asked_for(zebra, tmp_path):
    with through(zebra, lambda path: path.replace("maximumRecords=100", "maximumRecords=70")) as url:
        assert marc2rdf.harvest(f"{url}/Default", tmp_path, query="title=title").summary.records == 230


def test_only_a_later_run_warns_that_sru_tells_of_no_changes(zebra, tmp_path):
    url = f"{zebra}/Default"
    assert marc2rdf.harvest(url, tmp_path, query="title=title").warnings == []
    later = run("harvest", url, "--query", "title=title", "--into", tmp_path)
    assert later.returncode == 0
    assert "230 records read" in later.message
    assert "SRU tells of no changes" in later.message


def test_an_empty_result_is_no_fault(zebra, tmp_path):
    assert marc2rdf.harvest(f"{zebra}/Default", tmp_path, query="title=nothing").summary.records == 0


def test_a_diagnostic_is_shown(zebra, tmp_path):
    with pytest.raises(ServerError, match=r"diagnostic info:srw/diagnostic/1/16, Unsupported index"):
        marc2rdf.harvest(f"{zebra}/Default", tmp_path, query="dc.nosuch=1")


def always_the_first_page(path):
    return re.sub("startRecord=[0-9]+", "startRecord=1", path)


def no_third_page(path):
    return path.replace("startRecord=201", "startRecord=999")


def bad_third_query(path):
    return path.replace("query=title", "query=dc.nosuch") if "startRecord=201" in path else path


def smaller_total_on_the_last_page(body):
    return body.replace(b"Records>230", b"Records>229") if b"d230" in body else body


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"change_path": always_the_first_page}, "other records than"),
        ({"change_path": bad_third_query}, "no records came from position 201"),
        ({"change_body": smaller_total_on_the_last_page}, "shrinking"),
    ],
    ids=["repeated page", "missing page", "shrinking result"],
)
def test_a_result_that_does_not_come_whole_leaves_no_list(zebra, changes, message, tmp_path):
    with through(zebra, **changes) as url, pytest.raises(ServerError, match=message):
        marc2rdf.harvest(f"{url}/Default", tmp_path, query="title=title")
    assert list(tmp_path.glob("[!.]*")) == []


def test_a_result_that_is_cut_off_at_the_servers_window_is_applied_as_far_as_it_came(zebra, tmp_path):
    with through(zebra, no_third_page) as url:
        result = harvest_into_store(f"{url}/Default", tmp_path, query="title=title")
    assert not result.complete
    assert "only the first 200 of 230 records" in gaps_in(result)
    assert "narrow the query" in gaps_in(result)
    assert result.summary.converted == 200


def test_the_query_may_be_part_of_a_pasted_url(zebra, tmp_path):
    pasted = f"{zebra}/Default?version=1.1&operation=searchRetrieve&query=title%3Dtitle&startRecord=5"
    assert marc2rdf.harvest(pasted, tmp_path).summary.records == 230


@pytest.mark.parametrize(
    "record_data",
    ["", *(f"<diagnostic><uri>info:srw/diagnostic/1/{number}</uri></diagnostic>" for number in (63, 67))],
    ids=["empty", "system error", "not in this schema"],
)
def test_a_first_page_may_have_no_record_that_was_delivered(record_data, tmp_path):
    undelivered = f"<s:record><s:recordData>{record_data}</s:recordData></s:record>"

    def respond(request):
        is_first = request.arguments["startRecord"] == "1"
        return 200, XML, sru([], 3, after=undelivered) if is_first else sru(documents(2), 3)

    with servers.serving(respond) as url:
        result = marc2rdf.harvest(url, tmp_path, query="x")
    assert result.summary.converted == 2
    assert not result.complete


def diagnostic(number, details=""):
    parts = f"<uri>info:srw/diagnostic/1/{number}</uri><details>{details}</details>"
    xml = f"<diagnostics><diagnostic>{parts}</diagnostic></diagnostics>"
    return 200, XML, sru([], 0, after=xml)


@pytest.mark.parametrize(
    ("argument", "accepted_value", "refusal"),
    [
        ("version", "2.0", (400, {}, b"No")),
        ("version", "1.1", diagnostic(5)),
        ("recordSchema", "marc", diagnostic(66)),
        ("recordSchema", "MARC21-xml", diagnostic(6, "requestedRecordSchema")),
        ("recordSchema", "MARC21-xml", diagnostic(6, "marcxml")),
        ("maximumRecords", "10", diagnostic(60)),
    ],
    ids=[
        "version, by status",
        "version, by diagnostic",
        "schema",
        "schema, by name",
        "schema, by value",
        "page size",
    ],
)
def test_a_refused_argument_is_tried_with_other_values(argument, accepted_value, refusal, tmp_path):
    def respond(request):
        if request.arguments[argument] != accepted_value:
            return refusal
        return 200, XML, sru(documents(2), 2)

    with servers.serving(respond) as url:
        assert marc2rdf.harvest(url, tmp_path, query="x").summary.converted == 2


def test_a_400_in_the_text_of_another_error_does_not_change_the_version(tmp_path):
    versions = []

    def respond(request):
        versions.append(request.arguments["version"])
        return 500, {}, b"The database answered 400"

    with servers.serving(respond) as url, pytest.raises(ServerError, match="answered 500"):
        marc2rdf.harvest(url, tmp_path, query="x")
    assert versions == ["1.2"]
