"""RDF that is cut into batches gives the same results as RDF that is taken whole."""

import random

import pytest

import marc2rdf
from marc2rdf.inputs import rdf_batches
from marc2rdf.rdf.terms import CLASS, MC, RDF, SKOS
from tests.sparql.answers import MORE
from tests.support.needs import EXAMPLES
from tests.support.running import converted
from tests.updates.nights import Catalogue
from tests.updates.updating import BEFORE, contents, fresh


def use_smallest_batches(monkeypatch):
    monkeypatch.setattr(rdf_batches, "BATCH_BYTES", 1)


def shuffled_lines(sources):
    lines = converted(sources).triples.splitlines(keepends=True)
    random.Random(1).shuffle(lines)
    return lines


def test_linked_nodes_share_a_batch_and_nodes_set_apart_come_first(monkeypatch):
    use_smallest_batches(monkeypatch)
    field_of_a = f"<urn:a#085> {MC.about} <urn:a> .\n"
    field_of_b = f"<urn:b#086> {MC.about} <urn:b> .\n"
    base_of_a = f"<urn:a#085> {MC.base} <urn:a#base> .\n"
    class_of_a = f"<urn:a#base> {CLASS} <urn:class> .\n"
    class_of_b = f"<urn:b#086> {CLASS} <urn:class> .\n"
    scheme = f"<urn:scheme> {RDF.type} {SKOS.ConceptScheme} .\n"
    chunks = [line.encode() for line in (field_of_a, field_of_b, class_of_a, class_of_b, base_of_a, scheme)]

    batches = list(rdf_batches.record_batches(chunks, apart=[SKOS.ConceptScheme]))

    assert batches == [scheme, field_of_a + base_of_a + class_of_a, field_of_b + class_of_b]


def test_every_record_can_have_a_batch_of_its_own(monkeypatch):
    use_smallest_batches(monkeypatch)
    lines = shuffled_lines([EXAMPLES, MORE])

    batches = list(rdf_batches.record_batches(lines))

    assert max(batch.count("/terms/identifier>") for batch in batches) == 1
    batched_lines = "".join(batches).encode().splitlines(keepends=True)
    assert sorted(batched_lines) == sorted(lines)


def findings_of(report):
    return sorted((finding.rule, finding.record or "", finding.field or "") for finding in report.findings())


def test_a_broken_graph_has_the_same_findings_in_batches(monkeypatch):
    lines = shuffled_lines([EXAMPLES, MORE])
    del lines[::7]
    lines.append(b"<urn:x> <https://w3id.org/marc2rdf/ns#number> <http://example.org/mammals#Work> .\n")
    broken_graph = b"".join(lines)

    whole = marc2rdf.validate(broken_graph)
    use_smallest_batches(monkeypatch)
    in_batches = marc2rdf.validate(broken_graph)

    assert len(findings_of(whole)) > 5
    assert findings_of(in_batches) == findings_of(whole)
    assert str(in_batches) == str(whole)


@pytest.mark.parametrize("seed", range(2))
def test_an_update_with_the_stores_own_triples_shuffled_changes_nothing(seed, tmp_path, monkeypatch):
    use_smallest_batches(monkeypatch)
    catalogue = Catalogue(seed)
    for _ in range(4):
        catalogue.night()
    sources = [EXAMPLES, *BEFORE, catalogue.current()]
    marc2rdf.load(sources, tmp_path)

    summary = marc2rdf.load(b"".join(shuffled_lines(sources)), tmp_path, update=True)

    expected_triples = fresh(sources)
    assert contents(tmp_path) == expected_triples
    assert summary.triples == len(expected_triples)
