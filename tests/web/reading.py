"""Serving some records, and reading the pages without a browser."""

from contextlib import contextmanager

import lxml.html

import marc2rdf
from tests.support.running import served

BASE = "https://library.test/data/"
# A product of four copies of the graph, which no time limit in these tests allows to finish.
ENDLESS_QUERY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"
# The numbers of the works s1 to s150 in the fixture `site`, in shelf order. They fill a page and a half.
LONG_SHELF = [f"S 1.1:{number}" for number in range(1, 151)]


@contextmanager
def loaded_client(records, store, **options):
    """Load records into a new store, and yield a client of its site."""
    marc2rdf.load(records, store, options=marc2rdf.Options(**options))
    with served("--store", store) as client:
        yield client


def get_page(client, path, **parameters):
    """Return the parsed page at a path, which must exist."""
    response = client.get(path, params=parameters or None, headers={"Accept": "text/html"})
    return lxml.html.fromstring(response.raise_for_status().text)


def text_of(element):
    """Return an element's text with single blanks, as a browser shows it."""
    return " ".join(element.text_content().split())


def texts(element, xpath):
    """Return the text of everything that an XPath finds."""
    return [text_of(found) for found in element.xpath(xpath)]


def table_rows(element, table_xpath):
    """Return the body of a table as a list of cells for each row."""
    return [texts(row, "td") for row in element.xpath(f"{table_xpath}/tbody/tr")]


def cells(answer, *columns):
    """Return some columns of a question's answer as `table_rows` would: as text, with "" for no value."""
    return [["" if row[column] is None else str(row[column]) for column in columns] for row in answer]
