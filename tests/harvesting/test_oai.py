import contextlib
import gzip
import html
import os
import random
import re
import subprocess
import time

import filelock
import pytest
from rdflib import DCTERMS

import marc2rdf
from marc2rdf import Credentials, Marc2RdfError, OptionError, Options, Server, ServerError
from marc2rdf.remote import http
from tests.harvesting.feed import XML, Feed
from tests.support import servers
from tests.support.records import documents, record
from tests.support.running import COMMAND, run
from tests.updates.updating import EVERYTHING, contents, fresh

HTML = (200, {"Content-Type": "text/html"}, b"<html><body>Please sign in</body></html>")


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr("marc2rdf.remote.retries.BACKOFF_SECONDS", (0,))


@pytest.fixture
def feed():
    made = Feed()
    for each in documents(8):
        made.put(each["001"].data, each)
    return made


def without_identifiers(triples):
    return {triple for triple in triples if triple[1] != DCTERMS.source}


def follow(respond, tmp_path, runs=1, **arguments):
    with servers.serving(respond) as url:
        for _ in range(runs):
            done = marc2rdf.harvest(url, tmp_path / "replies", store=tmp_path / "store", **arguments)
        return done


def is_current(tmp_path, feed):
    return without_identifiers(contents(tmp_path / "store")) == fresh(feed.current())


def lists_asked(feed):
    return [each for each in feed.requests if each["verb"] == "ListRecords"]


def nights(seed, feed, stored, tmp_path, **target):
    """Change a feed, also while it is read, and harvest through faults until a run says that it is done."""
    chance, is_faulty = random.Random(seed), [False]

    def change():
        name = f"r{chance.randrange(12)}"
        number = f"086 0#$aA {chance.randint(1, 3)}.{chance.randint(1, 3)}:"
        feed.put(
            name,
            chance.choice(
                [None, record(f"001 {name}", "245 10$aNo number"), *[record(f"001 {name}", number)] * 3]
            ),
        )

    def respond(request):
        status, headers, body = feed(request)
        faults = [None, (500, {}, b"Oops"), HTML, (status, headers, body[: len(body) // 2]), change]
        fault = chance.choice(faults) if is_faulty[0] and chance.random() < 0.3 else (status, headers, body)
        return (change() or (status, headers, body)) if fault is change else fault

    with servers.serving(respond) as url:
        for _ in range(5):
            for is_faulty[0] in (True, True, False):
                for _ in range(chance.choice([0, 4])):
                    change()
                with contextlib.suppress(ServerError) if is_faulty[0] else contextlib.nullcontext():
                    marc2rdf.harvest(url, tmp_path / "replies", **target)
            assert without_identifiers(stored()) == fresh(feed.current())
    summary = marc2rdf.load(tmp_path / "replies", tmp_path / "again", update=True)
    assert (contents(tmp_path / "again"), summary.findings.counts["harvest-incomplete"]) == (stored(), 0)


@pytest.mark.parametrize(
    ("seed", "granularity"), [(0, "YYYY-MM-DD"), (1, "YYYY-MM-DDThh:mm:ssZ"), (2, "YYYY-MM-DDThh:mm:ssZ")]
)
def test_a_store_follows_a_feed_through_faults(seed, granularity, tmp_path):
    nights(seed, Feed(granularity), lambda: contents(tmp_path / "store"), tmp_path, store=tmp_path / "store")


def test_so_does_a_graph_in_a_real_triple_store(tmp_path):
    with servers.oxigraph(tmp_path) as url:

        def stored():
            return set(marc2rdf.query(EVERYTHING, endpoint=f"{url}/query", graph="urn:g").to_graph())

        nights(3, Feed(), stored, tmp_path, server=Server.at(url, "oxigraph"), graph="urn:g")


def test_later_runs_ask_only_for_changes_by_the_servers_clock(feed, tmp_path):
    with servers.serving(feed) as url:
        command = ["harvest", url, "--into", "replies", "--store", "store", "--from", "2020-01-03"]
        first, second = run(*command, cwd=tmp_path), run(*command, cwd=tmp_path)
    assert (first.returncode, "7 records read" in first.message) == (0, True)
    assert (second.returncode, second.message) == (0, "No records came.\n")
    assert [(each["metadataPrefix"], each["from"]) for each in lists_asked(feed) if "from" in each] == [
        ("m21", "2020-01-03T00:00:00Z"),
        ("m21", "2020-01-17T12:00:00Z"),
    ]


@pytest.mark.parametrize("arguments", [{}, {"prefix": "oai_dc"}, {"prefix": "nosuch"}])
def test_a_server_without_marc_says_what_it_offers(arguments, tmp_path):
    feed = Feed(formats={"oai_dc": "http://purl.org/dc/", "mods": "http://www.loc.gov/mods/v3"})
    feed.put("a", documents(1)[0])
    with pytest.raises(ServerError, match="it offers oai_dc, mods"):
        follow(feed, tmp_path, **arguments)


def test_tokens_may_hold_any_character(feed, tmp_path):
    odd = "a b+c&d=é%20/<#>|"

    def respond(request):
        status, headers, body = feed(
            request._replace(path=re.sub(r"(resumptionToken=)a.*?%7C", r"\1", request.path))
        )
        sent.append(request.path)
        return (
            status,
            headers,
            re.sub(rb"(<resumptionToken[^>/]*>)(?=[^<])", rb"\1" + html.escape(odd).encode(), body),
        )

    sent = []
    follow(respond, tmp_path)
    assert is_current(tmp_path, feed)
    assert "a+b%2Bc%26d%3D%C3%A9%2520%2F%3C%23%3E%7C" in sent[-1]


def test_it_waits_as_told_and_takes_errors_that_come_with_a_status(feed, tmp_path, monkeypatch):
    waited, delays = [], ["90", "Wed, 21 Oct 2015 07:28:00 GMT", *"1111111"]
    monkeypatch.setattr("marc2rdf.remote.retries.sleep", waited.append)

    def respond(request):
        if delays:
            return 503, {"Retry-After": delays.pop(0)}, b""
        _, headers, body = feed(request)
        return (
            404 if b"noRecordsMatch" in body else 200,
            headers | {"Content-Encoding": "gzip"},
            gzip.compress(body),
        )

    assert follow(respond, tmp_path, runs=2).summary.records == 0
    assert (waited, is_current(tmp_path, feed)) == ([90, 0, *[1] * 7], True)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("moment", [1, 3, 4, 5, "applying"])
def test_after_a_kill_the_next_run_goes_on(feed, moment, tmp_path):
    def respond(request):
        response = feed(request)
        if len(feed.requests) == moment:
            process.kill()
        return response

    with servers.serving(respond) as url:
        command = ["harvest", url, "--into", "replies", "--store", "store"]
        with subprocess.Popen([*COMMAND, *command], cwd=tmp_path, stderr=subprocess.DEVNULL) as process:
            while moment == "applying" and process.poll() is None and not (tmp_path / "store").exists():
                time.sleep(0.001)
            process.kill() if moment == "applying" else process.wait()
        assert run(*command, cwd=tmp_path).returncode == 0
    assert is_current(tmp_path, feed)
    assert len(lists_asked(feed)) <= 4


def test_a_store_that_failed_or_is_gone_takes_what_it_lacks(feed, tmp_path):
    (tmp_path / "store").write_text("in the way")
    with servers.serving(feed) as url:
        with pytest.raises(marc2rdf.StoreError):
            marc2rdf.harvest(url, tmp_path / "replies", store=tmp_path / "store")
        (tmp_path / "store").unlink()
        for aside in ("first", "second"):
            assert (
                marc2rdf.harvest(url, tmp_path / "replies", store=tmp_path / "store").summary.converted == 8
            )
            assert is_current(tmp_path, feed)
            (tmp_path / "store").rename(tmp_path / aside)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (
            lambda body: re.sub(rb"<resumptionToken[^>]*/>", b"<resumptionToken>x</resumptionToken>", body),
            "started again 3",
        ),
        (lambda body: HTML[2], "not OAI-PMH but text/xml: .*Please sign in"),
        (lambda body: body.replace(b"</OAI-PMH>", b""), "cut off"),
        (lambda body: body + b" " * 200_000, "at the limit of"),
    ],
)
def test_a_list_that_does_not_end_well_is_not_done(feed, spoil, message, tmp_path, monkeypatch):
    monkeypatch.setattr(http, "MAX_REPLY_BYTES", 100_000)

    def respond(request):
        body = feed(request)[2]
        return 200, XML, spoil(body) if b"d8" in body else body

    with pytest.raises(ServerError, match=message):
        follow(respond, tmp_path)
    assert [each.name for each in tmp_path.glob("*/*") if not each.name.startswith(".")] == []


def test_tokens_in_a_circle(feed, tmp_path):
    def respond(request):
        return feed(request._replace(path=re.sub("resumptionToken=.*", "metadataPrefix=m21", request.path)))

    with pytest.raises(ServerError, match="in a circle"):
        follow(respond, tmp_path)


@pytest.mark.parametrize("damage", [rb"\1Title 9 & <b>\2", b"<metadata></metadata>"])
def test_an_ill_formed_record_costs_that_record_alone(feed, damage, tmp_path):
    def respond(request):
        return (
            200,
            XML,
            re.sub(
                rb"(<metadata>(?:(?!<metadata>).)*?)Title (?:5|9)(.*?</metadata>)", damage, feed(request)[2]
            ),
        )

    with servers.serving(respond) as url:
        counts = []
        for name in ("d9", "d10", None):
            done = marc2rdf.harvest(url, tmp_path / "replies", store=tmp_path / "store")
            counts.append((done.summary.converted, done.summary.unreadable, done.complete))
            feed.put(name, documents(1, start=9 if name == "d9" else 10)[0])
    assert counts == [(7, 1, False), (0, 1, False), (1, 0, True)]


def test_it_warns_once_that_deletions_are_not_kept(tmp_path):
    with servers.serving(Feed(deletions="no")) as url:
        assert [len(marc2rdf.harvest(url, tmp_path).warnings) for _ in range(2)] == [1, 0]


def test_the_folder_belongs_to_one_source_and_one_run(feed, tmp_path):
    with servers.serving(feed) as url:
        assert marc2rdf.harvest(url, tmp_path, set="d1").summary.converted == 1
        for other, arguments in (
            (f"{url}/x", {"set": "d1"}),
            (url, {}),
            (url, {"set": "d1", "options": Options(base="urn:x:")}),
        ):
            with pytest.raises(OptionError, match="was harvested with"):
                marc2rdf.harvest(other, tmp_path, **arguments)
        with (
            filelock.FileLock(tmp_path / ".marc2rdf-harvest.lock"),
            pytest.raises(Marc2RdfError, match="another harvest"),
        ):
            marc2rdf.harvest(url, tmp_path, set="d1")


@pytest.mark.parametrize(
    "credentials", [Credentials(user="u", password="secret"), Credentials(token="secret")]
)
def test_credentials_are_neither_stored_nor_sent_on(feed, credentials, tmp_path):
    def elsewhere(request):
        heard.append(request.headers)
        return feed(request)

    def gate(request):
        return (
            (302, {"Location": other + request.path}, b"")
            if "authorization" in request.headers
            else (401, {}, b"")
        )

    heard = []
    with servers.serving(elsewhere) as other, servers.serving(gate) as url:
        assert marc2rdf.harvest(f"{url}/oai", tmp_path, credentials=credentials).summary.converted == 8
    assert {(each.get("authorization"), each["user-agent"].partition("/")[0]) for each in heard} == {
        (None, "marc2rdf")
    }
    assert not any(b"secret" in each.read_bytes() for each in tmp_path.rglob("*") if each.is_file())
