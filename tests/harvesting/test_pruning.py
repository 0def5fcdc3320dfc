"""`--prune` removes the records that have left the server's list, and no others."""

import pytest

import marc2rdf
from tests.harvesting.feed import XML
from tests.harvesting.harvesting import gaps_in, harvest_into_store, store_holds, store_is_current
from tests.harvesting.quirks import QuirkyCatalogue
from tests.support import servers
from tests.support.records import CLASS, documents, record
from tests.support.replies import sru
from tests.updates.updating import DDC, contents


def rebuilding_gives_the_same_graph(tmp_path):
    marc2rdf.load(tmp_path / "replies", tmp_path / "rebuilt", update=True)
    return contents(tmp_path / "rebuilt") == contents(tmp_path / "store")


def search_each_night(replies, tmp_path):
    """Harvest by SRU with `prune` once for each reply, and return the last result."""
    remaining = list(replies)
    with servers.serving(lambda _: (200, XML, remaining.pop(0))) as url:
        results = [harvest_into_store(url, tmp_path, query="x", prune=True) for _ in replies]
    return results[-1]


def class_(record_id, number):
    return record(f"001 {record_id}", DDC, f"153 ##$a{number}", leader=CLASS)


def result_of(records):
    return sru(records, len(records))


@pytest.mark.parametrize("quirks", [[], ["narrow periods"]], ids=["one list", "in parts"])
def test_a_record_that_the_server_hides_is_pruned_once(feed, quirks, tmp_path):
    with servers.serving(QuirkyCatalogue(feed, *quirks)) as url:
        harvest_into_store(url, tmp_path)
        feed.hide("d2")
        first = harvest_into_store(url, tmp_path, prune=True)
        second = harvest_into_store(url, tmp_path, prune=True)
    assert first.summary.removed == 1
    assert "1 gone from the server's list" in str(first.summary)
    assert second.summary.passed_over["pruned"] == 0
    assert store_is_current(tmp_path, feed)
    assert rebuilding_gives_the_same_graph(tmp_path)


def test_a_record_from_elsewhere_is_not_pruned_even_if_it_has_taken_the_id(feed, tmp_path):
    own_records = [record("001 own", "086 0#$aB 1.1:"), record("001 d2", "086 0#$aB 1.2:")]
    with servers.serving(feed) as url:
        harvest_into_store(url, tmp_path)
        marc2rdf.load(own_records, tmp_path / "store", update=True)
        feed.hide("d2")
        assert harvest_into_store(url, tmp_path, prune=True).summary.removed == 0
    assert store_holds(tmp_path, own_records + feed.current())


@pytest.mark.parametrize("quirk", ["short", "down"])
def test_nothing_is_pruned_after_a_list_that_was_not_whole(feed, quirk, tmp_path):
    catalogue = QuirkyCatalogue(feed)
    with servers.serving(catalogue) as url:
        harvest_into_store(url, tmp_path)
        catalogue.quirks = {quirk}
        assert "Nothing was pruned" in gaps_in(harvest_into_store(url, tmp_path, prune=True))
    assert store_is_current(tmp_path, feed)


def test_one_missing_record_among_many_is_enough_to_prune_nothing(feed, tmp_path):
    feed.limit = 30
    for document in documents(32, start=9):
        feed.put(document["001"].data, document)

    def respond(request):
        return 200, XML, feed.reply_to(request).replace(b'Size="39"', b'Size="40"')

    with servers.serving(respond) as url:
        harvest_into_store(url, tmp_path)
        feed.hide("d2")
        assert harvest_into_store(url, tmp_path, prune=True).summary.removed == 0


def test_sru_prunes_works_and_classes_but_not_a_class_that_was_renumbered(tmp_path):
    remaining = [*documents(1), class_("renumbered", "519")]
    before = [*documents(2), record("086 0#$aB 1.1:"), class_("renumbered", "510"), class_("gone", "520")]
    result = search_each_night([result_of(before), result_of(remaining)], tmp_path)
    assert result.summary.removed == 3
    assert result.warnings == []
    assert store_holds(tmp_path, remaining)
    assert rebuilding_gives_the_same_graph(tmp_path)


def test_a_pruned_record_can_come_back_and_go_again(tmp_path):
    nights = [result_of(documents(count)) for count in (2, 1, 2, 1)]
    assert search_each_night(nights, tmp_path).summary.removed == 1


def test_sru_prunes_a_record_from_a_page_in_another_encoding(tmp_path):
    reply = result_of([*documents(1), record("001 é", "086 0#$aB 1.1:")]).decode().replace("&#233;", "é")
    in_latin_1 = f'<?xml version="1.0" encoding="iso-8859-1"?>{reply}'.encode("latin-1")
    search_each_night([in_latin_1, result_of(documents(1))], tmp_path)
    assert store_holds(tmp_path, documents(1))


SURROGATE = b"<s:record><s:recordData><diagnostic><uri>info:srw/diagnostic/1/63</uri></diagnostic></s:recordData></s:record>"


@pytest.mark.parametrize(
    "doubtful_reply",
    [
        result_of([]),
        result_of(documents(1) * 2),
        result_of([*documents(1), record()]),
        result_of(documents(2)).replace(b"Title 2", b"<b>"),
        sru(documents(1), 2).replace(b"</s:records>", SURROGATE + b"</s:records>"),
    ],
    ids=["empty", "a record twice", "no fields", "ill-formed", "a diagnostic"],
)
def test_sru_prunes_nothing_if_a_record_may_be_missing(doubtful_reply, tmp_path):
    result = search_each_night([result_of(documents(2)), doubtful_reply], tmp_path)
    assert "Nothing was pruned" in gaps_in(result)
    assert store_holds(tmp_path, documents(2))
