"""Harvesting by OAI-PMH from servers that bend the protocol as FOLIO, Koha and others do."""

import re

import pytest

import marc2rdf
from marc2rdf import OptionError, Options, ServerError
from tests.harvesting.feed import XML, Feed, feed_of
from tests.harvesting.harvesting import (
    gaps_in,
    harvest_from,
    harvest_into_store,
    store_holds,
    store_is_current,
)
from tests.harvesting.quirks import BACK_END_FAILURE, UNTIDY_QUIRKS, QuirkyCatalogue, oai_error
from tests.support import servers
from tests.support.records import documents, record
from tests.support.replies import harvested, oai
from tests.support.running import converted, run


def dates_asked_for(feed):
    """Return the `from` of each request that began a list."""
    return [arguments.get("from") for arguments in feed.list_requests() if "resumptionToken" not in arguments]


def pages(*bodies):
    """Return a server that answers the requests for records with some replies in turn."""
    remaining = list(bodies)
    feed = Feed()

    def respond(request):
        return (200, XML, remaining.pop(0)) if request.arguments["verb"] == "ListRecords" else feed(request)

    return respond


def page(records, token="", size=""):
    return oai(
        *map(harvested, records), f'<resumptionToken completeListSize="{size}">{token}</resumptionToken>'
    )


@pytest.mark.parametrize("quirks", [*([quirk] for quirk in UNTIDY_QUIRKS), UNTIDY_QUIRKS], ids=", ".join)
def test_an_untidy_server_gives_all_its_records(feed, quirks, tmp_path):
    result = harvest_from(QuirkyCatalogue(feed, *quirks), tmp_path)
    assert result.complete
    assert store_is_current(tmp_path, feed)
    assert marc2rdf.load(tmp_path / "replies", tmp_path / "rebuilt", update=True).findings.counts == {}


def test_a_failure_that_looks_like_a_quiet_night_is_shown_and_loses_nothing(feed, tmp_path):
    catalogue = QuirkyCatalogue(feed)
    with servers.serving(catalogue) as url:
        harvest_into_store(url, tmp_path)
        feed.put("d1", None)
        catalogue.quirks = {"down"}
        (warning,) = harvest_into_store(url, tmp_path).warnings
        catalogue.quirks = set()
        harvest_into_store(url, tmp_path)
    assert BACK_END_FAILURE in warning
    assert store_is_current(tmp_path, feed)


def test_the_first_runs_date_holds_until_records_have_come(feed, tmp_path):
    catalogue = QuirkyCatalogue(feed, "down")
    with servers.serving(catalogue) as url:
        marc2rdf.harvest(url, tmp_path, since="2020-01-13")
        catalogue.quirks = set()
        assert marc2rdf.harvest(url, tmp_path).summary.records == 2


def test_a_list_that_breaks_off_fails_and_the_next_run_goes_on(feed, tmp_path):
    catalogue = QuirkyCatalogue(feed, "down later")
    with servers.serving(catalogue) as url:
        with pytest.raises(ServerError, match=f"after 3 of 8 records.*{BACK_END_FAILURE}"):
            harvest_into_store(url, tmp_path)
        catalogue.quirks = set()
        assert gaps_in(harvest_into_store(url, tmp_path)) == ""
    assert store_is_current(tmp_path, feed)
    assert len(dates_asked_for(feed)) == 1


def test_no_records_match_may_end_a_list_whose_stated_records_have_come(tmp_path):
    respond = pages(page(documents(2), "next", size=2), oai_error("noRecordsMatch"))
    assert harvest_from(respond, tmp_path).summary.converted == 2


@pytest.mark.parametrize("sizes", [("", ""), (2, 4)], ids=["no size", "a running count"])
def test_no_records_match_is_a_failure_where_no_size_can_be_believed(sizes, tmp_path):
    first = page(documents(2), "a", sizes[0])
    second = page(documents(2, start=3), "b", sizes[1])
    with pytest.raises(ServerError, match="broke off after 4"):
        harvest_from(pages(first, second, oai_error("noRecordsMatch")), tmp_path)


def test_a_list_that_is_empty_when_it_starts_again_is_a_failure(tmp_path):
    respond = pages(page(documents(2), "a", 9), oai_error("badResumptionToken"), oai_error("noRecordsMatch"))
    with pytest.raises(ServerError, match="had to be started again"):
        harvest_from(respond, tmp_path)


def test_a_short_list_is_applied_with_a_warning_and_asked_for_again(feed, tmp_path):
    catalogue = QuirkyCatalogue(feed, "short")
    with servers.serving(catalogue) as url:
        short = run("harvest", url, "--into", "replies", "--store", "store", "-q", cwd=tmp_path)
        assert store_holds(tmp_path, documents(3))
        catalogue.quirks = set()
        harvest_into_store(url, tmp_path)
    assert short.returncode == 0
    assert "harvest-incomplete" in short.message
    assert "3 of the 8 records" in short.message
    assert store_is_current(tmp_path, feed)


def test_a_short_part_of_a_period_holds_the_date_back(feed, tmp_path):
    catalogue = QuirkyCatalogue(feed, "short", "narrow periods")
    with servers.serving(catalogue) as url:
        assert "3 of the 4 records" in gaps_in(harvest_into_store(url, tmp_path))
        catalogue.quirks = set()
        harvest_into_store(url, tmp_path)
    assert store_is_current(tmp_path, feed)


def test_a_record_that_moves_to_the_end_of_a_list_shows_that_another_was_skipped(tmp_path):
    changed = harvested(documents(1)[0]).replace("</header>", "<datestamp>2020-01-02</datestamp></header>")
    respond = pages(page(documents(50), "a", 52), oai(harvested(documents(1, start=52)[0]), changed))
    assert "51 of the 52 records" in gaps_in(harvest_from(respond, tmp_path))


def test_the_next_run_starts_from_the_time_of_identify(feed, tmp_path):
    def stamp_pages_late(request):
        body = feed.reply_to(request)
        return 200, XML, body.replace(b"17T12:00:00Z", b"17T12:09:00Z") if b"<record>" in body else body

    with servers.serving(stamp_pages_late) as url:
        marc2rdf.harvest(url, tmp_path)
        marc2rdf.harvest(url, tmp_path)
    assert dates_asked_for(feed) == [None, "2020-01-17T12:00:00Z"]


def test_the_same_records_under_new_tokens_stop_the_harvest_soon(feed, tmp_path):
    with pytest.raises(ServerError, match="has no end"):
        harvest_from(QuirkyCatalogue(feed, "endless"), tmp_path)
    assert len(feed.list_requests()) == 6


def test_periods_are_split_by_days_if_the_server_knows_no_times(tmp_path):
    feed = feed_of(documents(12), granularity="YYYY-MM-DD")
    assert harvest_from(QuirkyCatalogue(feed, "narrow periods"), tmp_path).summary.records == 12


def test_a_period_that_cannot_be_split_is_refused_with_advice(tmp_path):
    feed = Feed(granularity="YYYY-MM-DD")

    def respond(request):
        return (413, {}, b"") if request.arguments["verb"] == "ListRecords" else feed(request)

    with pytest.raises(ServerError, match=r"records of 2000-01-01 are too many.*--set"):
        harvest_from(respond, tmp_path)


def test_a_first_page_may_have_no_record_that_was_delivered(tmp_path):
    undelivered = oai(harvested("", "oai:x:0"), "<resumptionToken>a</resumptionToken>")
    result = harvest_from(pages(undelivered, page(documents(2))), tmp_path)
    assert result.summary.converted == 2
    assert not result.complete


def test_a_record_that_folio_has_suppressed_leaves_the_store_and_is_counted(feed, tmp_path):
    with servers.serving(feed) as url:
        harvest_into_store(url, tmp_path)
        feed.put("d1", record("001 d1", "086 0#$aA 1.1:", "999 ff$i5c7f$t1"))
        feed.put("new", record("001 new", "086 0#$aA 1.2:", "999 ff$t1"))
        summary = harvest_into_store(url, tmp_path).summary
    assert "2 suppressed from discovery" in str(summary)
    assert summary.removed == 1
    assert summary.findings.counts == {}
    assert store_holds(tmp_path, documents(7, start=2))


@pytest.mark.parametrize("field", ["999 ff$t0", "999 ##$t1", "999 ff$t12", "952 ff$t1"])
def test_other_local_fields_suppress_nothing(field):
    assert converted(oai(harvested(record("001 a", "086 0#$aA 1.1:", field)))).summary.converted == 1


def test_folios_mark_means_nothing_in_a_record_that_was_not_harvested():
    assert converted(record("001 a", "086 0#$aA 1.1:", "999 ff$t1")).summary.converted == 1


def test_a_record_that_koha_could_not_parse_keeps_the_stored_one(tmp_path):
    book = record("086 0#$aA 1.1:", "999 ##$c17")
    feed = Feed()
    feed.put("17", book)
    with servers.serving(feed) as url:
        harvest_into_store(url, tmp_path, options=Options(id_field="999c"))
        feed.put("17", record())
        result = harvest_into_store(url, tmp_path)
    assert not result.complete
    assert result.summary.findings.examples["record-undelivered"][0].record == "oai:feed.test:17"
    assert store_holds(tmp_path, [book], id_field="999c")


def test_the_arguments_in_a_pasted_url_count_as_options(feed, tmp_path):
    with servers.serving(feed) as url:
        pasted = f"{url}/?verb=ListRecords&metadataPrefix=m21_with_items&set=d1&from=2020-01-01"
        assert marc2rdf.harvest(pasted, tmp_path).summary.converted == 1
        assert marc2rdf.harvest(f"{url}/", tmp_path, set="d1").complete
    assert feed.requests[0] == {"verb": "Identify"}
    assert feed.list_requests()[0] == {
        "verb": "ListRecords",
        "metadataPrefix": "m21_with_items",
        "from": "2020-01-01T00:00:00Z",
        "set": "d1",
    }


def test_a_pasted_url_keeps_its_key_and_does_not_ask_for_dublin_core(feed, tmp_path):
    def respond(request):
        assert "apikey=k" in request.path
        return feed(request._replace(path=re.sub("apikey=k&?", "", request.path)))

    with servers.serving(respond) as url:
        result = marc2rdf.harvest(f"{url}/?verb=ListRecords&apikey=k&metadataPrefix=oai_dc", tmp_path)
    assert result.summary.converted == 8


def test_a_pasted_set_must_not_contradict_the_option(feed, tmp_path):
    with servers.serving(feed) as url, pytest.raises(OptionError, match="set=maps, and --set is books"):
        marc2rdf.harvest(f"{url}/?set=maps", tmp_path, set="books")
