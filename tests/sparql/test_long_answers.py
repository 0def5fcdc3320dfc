"""A long answer lies on disk, and behaves as a short one does."""

import pickle

import pytest
from pyoxigraph import RdfFormat, Store

from marc2rdf.sparql import long_answers
from marc2rdf.sparql.answers import answer_of, terms_of
from marc2rdf.store.embedded import EmbeddedStore

GRAPH = r"""
    @prefix : <urn:x:> .
    :a :name "b" ; :size 10 ; :note "tab\there"@en .
    :b :name "a b" ; :size 9 ; :note <<( :a :b "c" )>> .
    :c :name "a" ; :size 100 ; :note _:blank .
    :d :name "é" ; :size 1 ; :note "line\nand \"quotes\"" .
    :e :name "" ; :size 2 .
    :f :size 3 .
    :g :name "Z" ; :size 4 .
"""
PATTERN = "{ ?thing <urn:x:size> ?size OPTIONAL { ?thing <urn:x:name> ?name } OPTIONAL { ?thing <urn:x:note> ?note } }"


@pytest.fixture
def store():
    graph = Store()
    graph.load(GRAPH, RdfFormat.TURTLE)
    return graph


@pytest.fixture(params=[2, 1000], ids=["on disk", "in memory"], autouse=True)
def rows_in_memory(request, monkeypatch):
    monkeypatch.setattr(long_answers, "_ROWS_IN_MEMORY", request.param)
    monkeypatch.setattr(long_answers, "_ROWS_IN_A_BLOCK", 3)


@pytest.mark.parametrize(
    ("query", "is_sorted_here"),
    [
        (f"SELECT ?thing ?note ?size WHERE {PATTERN} ORDER BY ?name", True),
        (f"select ?note {PATTERN} order by ?name\n", True),
        (f"SELECT ?thing WHERE {PATTERN} ORDER BY ?size", False),
        (f"SELECT ?thing WHERE {PATTERN} ORDER BY DESC(?name)", False),
        (f"SELECT ?thing WHERE {PATTERN} ORDER BY ?name LIMIT 3", False),
        (f"SELECT DISTINCT ?note WHERE {PATTERN} ORDER BY ?name", False),
    ],
)
def test_the_rows_and_their_order_are_those_of_oxigraph(store, query, is_sorted_here):
    expected = store.query(query)

    answer = EmbeddedStore(store).query(query)

    assert answer.columns == [variable.value for variable in expected.variables]
    assert terms_of(answer) == list(map(tuple, expected))
    assert (long_answers.sorted_rows(store, query) is not None) == is_sorted_here


def test_an_answer_takes_an_index_and_a_slice_and_can_be_pickled(store):
    answer = answer_of(store.query(f"SELECT ?size WHERE {PATTERN} ORDER BY ?size"))
    rows = [{"size": size} for size in (1, 2, 3, 4, 9, 10, 100)]

    assert list(answer) == rows
    assert [answer[0], answer[-1]] == [rows[0], rows[-1]]
    for part in (slice(2, 5), slice(None, None, -2), slice(5, 2), slice(3, 99)):
        assert list(answer[part]) == rows[part]
    assert list(pickle.loads(pickle.dumps(answer))) == rows
    with pytest.raises(IndexError):
        answer[7]
