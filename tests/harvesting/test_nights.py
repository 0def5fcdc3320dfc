"""Following a feed for many nights, while its records, its faults and its quirks change at random."""

import contextlib
import random

import pytest

import marc2rdf
from marc2rdf import Server, ServerError
from tests.harvesting.feed import XML, Feed
from tests.harvesting.harvesting import without_oai_identifiers
from tests.harvesting.quirks import FAILING_QUIRKS, UNTIDY_QUIRKS, QuirkyCatalogue
from tests.support import servers
from tests.support.records import record
from tests.updates.updating import EVERYTHING, contents, fresh


class UnreliableCatalogue:
    """A feed that changes at random, and has other quirks each night. On a bad night it also fails."""

    def __init__(self, feed, seed):
        self.has_hidden_records = False
        self._is_bad_night = False
        self._feed = feed
        self._quirky = QuirkyCatalogue(feed)
        self._random = random.Random(seed)

    def begin_night(self, is_bad):
        self._is_bad_night = is_bad
        self._quirky.quirks = {quirk for quirk in UNTIDY_QUIRKS if self._random.random() < 0.4}
        if is_bad and self._random.random() < 0.6:
            self._quirky.quirks.add(self._random.choice(FAILING_QUIRKS))
        for _ in range(self._random.choice([0, 5, 5])):
            self._change_a_record()

    def draws_pruning(self):
        return self._random.random() < 0.2

    def _change_a_record(self):
        name = f"r{self._random.randrange(12)}"
        if self._random.random() < 0.05:
            self._feed.hide(name)
            self.has_hidden_records = True
            return
        number = f"086 0#$aA {self._random.randint(1, 3)}.{self._random.randint(1, 3)}:"
        with_number = record(f"001 {name}", number, "999 ff$t0")
        suppressed = record(f"001 {name}", number, "999 ff$t1")
        without_number = record(f"001 {name}", "245 10$aNo number")
        self._feed.put(name, self._random.choice([None, without_number, suppressed, *[with_number] * 4]))

    def __call__(self, request):
        status, _, body = self._quirky(request)
        if not self._is_bad_night or self._random.random() >= 0.15:
            return status, XML, body
        responses = {
            "hang up": None,
            "error": (500, {}, b"Oops"),
            "sign-in page": (200, {"Content-Type": "text/html"}, b"<html>Please sign in</html>"),
            "half a reply": (200, XML, body[: len(body) // 2]),
            "change meanwhile": (status, XML, body),
        }
        fault = self._random.choice(list(responses))
        if fault == "change meanwhile":
            self._change_a_record()
        return responses[fault]


def assert_target_follows(feed, seed, read_target, tmp_path, **target):
    """Four times, two bad nights and a good one must leave the target equal to a fresh conversion."""
    catalogue = UnreliableCatalogue(feed, seed)
    replies = tmp_path / "replies"
    with servers.serving(catalogue) as url:
        for _ in range(4):
            for _ in range(2):
                catalogue.begin_night(is_bad=True)
                with contextlib.suppress(ServerError):
                    marc2rdf.harvest(url, replies, prune=catalogue.draws_pruning(), **target)
            catalogue.begin_night(is_bad=False)
            assert marc2rdf.harvest(url, replies, prune=catalogue.has_hidden_records, **target).complete
            catalogue.has_hidden_records = False
            assert without_oai_identifiers(read_target()) == fresh(feed.current())

    marc2rdf.load(replies, tmp_path / "rebuilt", update=True)
    assert contents(tmp_path / "rebuilt") == read_target()


@pytest.mark.parametrize(
    ("seed", "granularity"), [(0, "YYYY-MM-DD"), (1, "YYYY-MM-DDThh:mm:ssZ"), (2, "YYYY-MM-DDThh:mm:ssZ")]
)
def test_a_store_follows_a_feed_through_faults(seed, granularity, tmp_path):
    store = tmp_path / "store"
    assert_target_follows(Feed(granularity), seed, lambda: contents(store), tmp_path, store=store)


def test_a_graph_in_a_real_triple_store_follows_a_feed_through_faults(tmp_path):
    with servers.oxigraph(tmp_path) as url:

        def read_graph():
            return set(marc2rdf.query(EVERYTHING, endpoint=f"{url}/query", graph="urn:g").to_graph())

        assert_target_follows(
            Feed(), 3, read_graph, tmp_path, server=Server.at(url, "oxigraph"), graph="urn:g"
        )
