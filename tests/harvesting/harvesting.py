"""Running a harvest in a test's folder, and looking at what it has stored."""

from rdflib import DCTERMS

import marc2rdf
from tests.support import servers
from tests.updates.updating import contents, fresh


def harvest_into_store(url, tmp_path, **arguments):
    return marc2rdf.harvest(url, tmp_path / "replies", store=tmp_path / "store", **arguments)


def harvest_from(respond, tmp_path, **arguments):
    with servers.serving(respond) as url:
        return harvest_into_store(url, tmp_path, **arguments)


def without_oai_identifiers(triples):
    return {triple for triple in triples if triple[1] != DCTERMS.source}


def store_holds(tmp_path, records, **options):
    """Return whether the store equals a fresh conversion of some records."""
    return without_oai_identifiers(contents(tmp_path / "store")) == fresh(records, **options)


def store_is_current(tmp_path, feed, **options):
    return store_holds(tmp_path, feed.current(), **options)


def gaps_in(result):
    """Return the messages of a harvest's findings under `harvest-incomplete`, as one text."""
    findings = result.summary.findings.examples.get("harvest-incomplete", [])
    return " ".join(finding.message for finding in findings)
