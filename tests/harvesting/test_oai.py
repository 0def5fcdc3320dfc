"""Harvesting by OAI-PMH, from the package oai-repo and through faults in front of it."""

import gzip
import html
import os
import re
import subprocess
import time
from urllib.parse import quote_plus

import filelock
import pytest

import marc2rdf
from marc2rdf import Credentials, Marc2RdfError, OptionError, Options, ServerError
from tests.harvesting.feed import XML, Feed
from tests.harvesting.harvesting import harvest_from, harvest_into_store, store_is_current
from tests.support import servers
from tests.support.records import documents
from tests.support.running import COMMAND, run

SIGN_IN_PAGE = b"<html><body>Please sign in</body></html>"


def test_later_runs_ask_only_for_changes_by_the_servers_clock(feed, tmp_path):
    with servers.serving(feed) as url:
        command = ["harvest", url, "--into", "replies", "--store", "store", "--from", "2020-01-03"]
        first = run(*command, cwd=tmp_path)
        second = run(*command, cwd=tmp_path)
    assert first.returncode == 0
    assert "7 records read" in first.message
    assert second.returncode == 0
    assert second.message.startswith("No records came.\nThe server answered noRecordsMatch")
    assert [arguments for arguments in feed.list_requests() if "from" in arguments] == [
        {"verb": "ListRecords", "metadataPrefix": "m21", "from": "2020-01-03T00:00:00Z"},
        {"verb": "ListRecords", "metadataPrefix": "m21", "from": "2020-01-17T12:00:00Z"},
    ]


@pytest.mark.parametrize("prefix", [None, "oai_dc", "nosuch"])
def test_a_server_without_marc_says_what_it_offers(prefix, tmp_path):
    feed = Feed(formats={"oai_dc": "http://purl.org/dc/", "mods": "http://www.loc.gov/mods/v3"})
    feed.put("a", documents(1)[0])
    with pytest.raises(ServerError, match="it offers oai_dc, mods"):
        harvest_from(feed, tmp_path, prefix=prefix)


ODD_TEXT = "a b+c&d=é%20/<#>|"


@pytest.mark.parametrize(
    ("odd_xml", "encoding"),
    [
        (html.escape(ODD_TEXT), "utf-8"),
        (f"<![CDATA[{ODD_TEXT}]]>", "utf-8"),
        (html.escape(ODD_TEXT), "iso-8859-1"),
        (html.escape(ODD_TEXT), "utf-16"),
    ],
    ids=["escaped", "CDATA", "Latin-1", "UTF-16"],
)
def test_tokens_may_hold_any_character(feed, odd_xml, encoding, tmp_path):
    paths = []

    def put_odd_text_before_tokens(request):
        paths.append(request.path)
        body = feed.reply_to(request._replace(path=request.path.replace(quote_plus(ODD_TEXT), ""))).decode()
        body = re.sub(r"(<resumptionToken[^>/]*>)(?=[^<])", rf"\1{odd_xml}", body)
        return 200, XML, f'<?xml version="1.0" encoding="{encoding}"?>{body}'.encode(encoding)

    harvest_from(put_odd_text_before_tokens, tmp_path)
    assert store_is_current(tmp_path, feed)
    assert "a+b%2Bc%26d%3D%C3%A9%2520%2F%3C%23%3E%7C" in paths[-1]


def test_a_harvest_waits_as_long_and_as_often_as_the_server_asks(feed, tmp_path, monkeypatch):
    waits = []
    monkeypatch.setattr("marc2rdf.remote.retries.sleep", waits.append)
    time_in_the_past = "Wed, 21 Oct 2015 07:28:00 GMT"
    delays = ["90", time_in_the_past, *["1"] * 7]

    def respond(request):
        return (503, {"Retry-After": delays.pop(0)}, b"") if delays else feed(request)

    harvest_from(respond, tmp_path)
    assert waits == [90, 0, *[1] * 7]
    assert store_is_current(tmp_path, feed)


def test_replies_may_be_compressed_and_an_empty_list_may_have_the_status_404(feed, tmp_path):
    def respond(request):
        body = feed.reply_to(request)
        status = 404 if b"noRecordsMatch" in body else 200
        return status, XML | {"Content-Encoding": "gzip"}, gzip.compress(body)

    with servers.serving(respond) as url:
        assert harvest_into_store(url, tmp_path).summary.records == 8
        assert harvest_into_store(url, tmp_path).summary.records == 0
    assert store_is_current(tmp_path, feed)


def start_harvest(url, tmp_path):
    command = [*COMMAND, "harvest", url, "--into", "replies", "--store", "store"]
    return subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)


def assert_next_run_goes_on(url, feed, tmp_path):
    assert harvest_into_store(url, tmp_path).complete
    assert store_is_current(tmp_path, feed)
    assert len(feed.list_requests()) <= 4  # Of the three pages, at most one was asked for twice.


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("fatal_request", [1, 3, 4, 5], ids=["Identify", "page 1", "page 2", "page 3"])
def test_after_a_kill_while_fetching_the_next_run_goes_on(feed, fatal_request, tmp_path):
    def respond(request):
        response = feed(request)
        if len(feed.requests) == fatal_request:
            process.kill()
        return response

    with servers.serving(respond) as url:
        with start_harvest(url, tmp_path) as process:
            process.wait()
        assert_next_run_goes_on(url, feed, tmp_path)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_after_a_kill_while_applying_the_next_run_goes_on(feed, tmp_path):
    with servers.serving(feed) as url:
        with start_harvest(url, tmp_path) as process:
            while process.poll() is None and not (tmp_path / "store").exists():
                time.sleep(0.001)
            process.kill()
        assert_next_run_goes_on(url, feed, tmp_path)


def with_a_bad_token(body):
    return re.sub(
        rb"<resumptionToken[^>]*/>", b'<resumptionToken completeListSize="9">x</resumptionToken>', body
    )


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (with_a_bad_token, "started again 3"),
        (lambda body: SIGN_IN_PAGE, "not OAI-PMH but text/xml: .*Please sign in"),
        (lambda body: body.replace(b"</OAI-PMH>", b""), "cut off"),
        (lambda body: body + b" " * 200_000, "at the limit of"),
    ],
    ids=["bad token", "sign-in page", "cut off", "too large"],
)
def test_a_list_whose_last_page_is_spoilt_is_neither_kept_nor_applied(
    feed, spoil, message, tmp_path, monkeypatch
):
    monkeypatch.setattr("marc2rdf.remote.http.MAX_REPLY_BYTES", 100_000)

    def respond(request):
        body = feed.reply_to(request)
        is_last_page = b"oai:feed.test:d8" in body
        return 200, XML, spoil(body) if is_last_page else body

    with pytest.raises(ServerError, match=message):
        harvest_from(respond, tmp_path)
    assert list(tmp_path.glob("*/[!.]*")) == []


def test_tokens_that_go_round_in_a_circle_stop_the_harvest(feed, tmp_path):
    def always_the_first_page(request):
        return feed(request._replace(path=re.sub("resumptionToken=.*", "metadataPrefix=m21", request.path)))

    with pytest.raises(ServerError, match="in a circle"):
        harvest_from(always_the_first_page, tmp_path)


# The `metadata` element of d5 or d9. The groups are what comes before and after the title.
METADATA_OF_D5_OR_D9 = rb"(<metadata>(?:(?!<metadata>).)*?)Title (?:5|9)(.*?</metadata>)"


@pytest.mark.parametrize(
    "damage", [rb"\1Title 9 & <b>\2", b"<metadata></metadata>"], ids=["ill-formed", "empty"]
)
def test_a_damaged_record_costs_that_record_alone(feed, damage, tmp_path):
    def respond(request):
        return 200, XML, re.sub(METADATA_OF_D5_OR_D9, damage, feed.reply_to(request))

    d9, d10 = documents(2, start=9)
    with servers.serving(respond) as url:
        among_others = harvest_into_store(url, tmp_path)
        feed.put("d9", d9)
        on_its_own = harvest_into_store(url, tmp_path)
        feed.put("d10", d10)
        afterwards = harvest_into_store(url, tmp_path)

    assert among_others.summary.converted == 7
    assert among_others.summary.unreadable == 1
    assert not among_others.complete
    assert on_its_own.summary.converted == 0
    assert on_its_own.summary.unreadable == 1
    assert not on_its_own.complete
    assert afterwards.summary.converted == 1
    assert afterwards.summary.unreadable == 0
    assert afterwards.complete


def test_only_the_first_run_warns_that_deletions_are_not_kept(tmp_path):
    with servers.serving(Feed(deletions="no")) as url:
        (warning,) = marc2rdf.harvest(url, tmp_path).warnings
        assert "does not keep deletions" in warning
        assert marc2rdf.harvest(url, tmp_path).warnings == []


@pytest.mark.parametrize(
    ("path", "arguments", "message"),
    [
        ("/x", {"set": "d1"}, "with another URL"),
        ("", {}, "with --set d1"),
        ("", {"set": "d1", "options": Options(base="urn:x:")}, "with --base"),
    ],
    ids=["URL", "set", "base"],
)
def test_a_folder_refuses_other_settings(feed, path, arguments, message, tmp_path):
    with servers.serving(feed) as url:
        assert marc2rdf.harvest(url, tmp_path, set="d1").summary.converted == 1
        with pytest.raises(OptionError, match=f"was harvested {message}"):
            marc2rdf.harvest(url + path, tmp_path, **arguments)


def test_a_folder_refuses_a_second_run_at_the_same_time(feed, tmp_path):
    with (
        servers.serving(feed) as url,
        filelock.FileLock(tmp_path / ".marc2rdf-harvest.lock"),
        pytest.raises(Marc2RdfError, match="another harvest"),
    ):
        marc2rdf.harvest(url, tmp_path)


@pytest.mark.parametrize(
    "credentials",
    [Credentials(user="u", password="secret"), Credentials(token="secret")],
    ids=["password", "token"],
)
def test_credentials_are_neither_stored_nor_sent_on_after_a_redirect(feed, credentials, tmp_path):
    redirected_requests = []

    def other_server(request):
        redirected_requests.append(request)
        return feed(request)

    def redirect_if_authorized(request):
        if "authorization" not in request.headers:
            return 401, {}, b""
        return 302, {"Location": other_url + request.path}, b""

    with servers.serving(other_server) as other_url, servers.serving(redirect_if_authorized) as url:
        assert marc2rdf.harvest(f"{url}/oai", tmp_path, credentials=credentials).summary.converted == 8
    for request in redirected_requests:
        assert "authorization" not in request.headers
        assert request.headers["user-agent"].startswith("marc2rdf/")
    assert not any(b"secret" in path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
