import re

import pytest

import marc2rdf
from marc2rdf import ServerError
from tests.support import servers
from tests.support.records import documents, marcxml
from tests.support.running import run
from tests.updates.updating import contents, fresh

RECORDS = documents(230)


@pytest.fixture(scope="module")
def zebra(tmp_path_factory):
    with servers.zebra(tmp_path_factory.mktemp("zebra"), marcxml(RECORDS)) as url:
        yield url


def through(zebra, change_path=lambda path: path, change_body=lambda body: body):
    def respond(request):
        status, headers, body = servers.forward(request._replace(path=change_path(request.path)), zebra)
        return status, headers, change_body(body)

    return servers.serving(respond)


@pytest.mark.parametrize("version", ["", "?version=1.1", "?version=2.0"])
def test_a_whole_result_in_each_version(zebra, version, tmp_path):
    done = marc2rdf.harvest(
        f"{zebra}/Default{version}", tmp_path / "replies", query="title=title", store=tmp_path / "store"
    )
    assert (done.complete, contents(tmp_path / "store")) == (True, fresh(RECORDS))
    assert marc2rdf.load(tmp_path / "replies", tmp_path / "again").findings.counts == {}


def test_fewer_records_a_page_and_a_second_run(zebra, tmp_path):
    with through(zebra, lambda path: path.replace("maximumRecords=100", "maximumRecords=70")) as url:
        first, second = (
            run("harvest", f"{url}/Default", "--query", "title=title", "--into", tmp_path) for _ in range(2)
        )
    assert ("230 records read" in first.message, "SRU tells of no changes" in first.message) == (True, False)
    assert (second.returncode, "SRU tells of no changes" in second.message) == (0, True)


def test_an_empty_result_is_no_fault_and_a_diagnostic_is_shown(zebra, tmp_path):
    assert marc2rdf.harvest(f"{zebra}/Default", tmp_path / "a", query="title=nothing").summary.records == 0
    with pytest.raises(ServerError, match=r"diagnostic info:srw/diagnostic/1/16, Unsupported index"):
        marc2rdf.harvest(f"{zebra}/Default", tmp_path / "b", query="dc.nosuch=1")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"change_path": lambda path: re.sub("startRecord=[0-9]+", "startRecord=1", path)},
            "other records than",
        ),
        (
            {"change_path": lambda path: path.replace("startRecord=201", "startRecord=999")},
            "no records came from position 201",
        ),
        (
            {
                "change_body": lambda body: (
                    body.replace(b"Records>230", b"Records>229") if b"d230" in body else body
                )
            },
            "shrinking",
        ),
    ],
)
def test_a_result_that_does_not_come_whole_is_not_done(zebra, changes, message, tmp_path):
    with through(zebra, **changes) as url, pytest.raises(ServerError, match=message):
        marc2rdf.harvest(f"{url}/Default", tmp_path, query="title=title")
    assert [each.name for each in tmp_path.iterdir() if not each.name.startswith(".")] == []
