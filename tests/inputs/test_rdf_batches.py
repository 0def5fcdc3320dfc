"""RDF in batches gives what it gives whole."""

import random

import pytest

import marc2rdf
from marc2rdf.inputs import rdf_batches as batches
from tests.sparql.answers import MORE
from tests.support.needs import EXAMPLES
from tests.support.running import converted
from tests.updates.nights import Catalogue
from tests.updates.updating import BEFORE, contents, fresh


@pytest.fixture
def smallest(monkeypatch):
    return lambda: monkeypatch.setattr(batches, "BATCH_BYTES", 1)


def shuffled(sources):
    lines = converted(sources).triples.splitlines(keepends=True)
    random.Random(1).shuffle(lines)
    return lines


def test_each_record_can_have_a_batch_of_its_own(smallest):
    smallest()
    lines = shuffled([EXAMPLES, MORE])
    cut = list(batches.batches(lines))
    assert max(batch.count("/terms/identifier>") for batch in cut) == 1
    assert sorted("".join(cut).encode().splitlines(keepends=True)) == sorted(lines)


def test_findings_are_the_same_also_in_a_broken_graph(smallest):
    lines = shuffled([EXAMPLES, MORE])
    broken = b"".join(line for at, line in enumerate(lines) if at % 7)
    broken += b"<urn:x> <https://w3id.org/marc2rdf/ns#number> <http://example.org/mammals#Work> .\n"

    def findings():
        report = marc2rdf.validate(broken)
        return sorted((each.rule, each.record or "", each.field or "") for each in report.findings()), str(
            report
        )

    whole = findings()
    smallest()
    assert (findings(), len(whole[0]) > 5) == (whole, True)


@pytest.mark.parametrize("seed", range(2))
def test_an_update_from_shuffled_rdf(smallest, seed, tmp_path):
    smallest()
    catalogue = Catalogue(seed)
    for _ in range(4):
        catalogue.night()
    sources = [EXAMPLES, *BEFORE, catalogue.current()]
    marc2rdf.load(sources, tmp_path)
    summary = marc2rdf.load(b"".join(shuffled(sources)), tmp_path, update=True)
    assert (contents(tmp_path), summary.triples) == (fresh(sources), len(fresh(sources)))
