"""The shapes find each fault and nothing else, in every SHACL engine."""

import re
import subprocess
from collections import Counter

import pyshacl
import pytest
import rdflib
from hypothesis import given, settings
from rdflib import SH

import marc2rdf
from marc2rdf.files import packaged
from marc2rdf.findings import json_line
from marc2rdf.rdf.terms import MC
from marc2rdf.validation.rules import rulebook
from tests.support.needs import EXAMPLES, jena, program
from tests.support.running import converted
from tests.support.strategies import faulty_records
from tests.validation.cases import CASES, EDITS, INSTALLED_ENGINES, typed_record

# These rules are about a field that is missing, so their findings have a tag and no field.
TAG_OF_MISSING_FIELD = {"class-number-missing": "153", "scheme-missing": "084"}
# These rules read the printed field in mc:marc.
RULES_OF_SYNTAX = {
    "indicator-1",
    "indicator-2",
    "indicator-obsolete",
    "subfield-undefined",
    "subfield-repeated",
    "subfield-empty",
    "span-start",
    "span-table",
    "table-unused",
    "base-not-first",
}
ALL_BROKEN_RECORDS = b"".join(typed_record(case.broken, f"r{number}") for number, case in enumerate(CASES))


def findings_in(sources, engine=None):
    """Validate some records. Those of different cases may be about one class, which is no fault here."""
    findings = marc2rdf.validate(sources, engine=engine).findings()
    return [finding for finding in findings if finding.rule != "id-duplicate"]


def shapes_and_nodes(report, format):
    """Count the results of a SHACL report by their shape and focus node."""
    graph = rdflib.Graph().parse(data=report, format=format)
    return Counter(
        (graph.value(result, SH.sourceShape).n3(), graph.value(result, SH.focusNode).n3())
        for result in graph.objects(None, SH.result)
    )


@pytest.mark.parametrize("engine", INSTALLED_ENGINES)
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.rule)
def test_a_rule_finds_the_broken_record_and_passes_the_kept_one(case, engine):
    records = typed_record(case.broken, "broken") + typed_record(case.kept, "kept")
    (finding,) = findings_in(records, engine)
    assert finding.rule == case.rule
    assert finding.position == 1
    assert finding.record == "broken"
    if case.rule in TAG_OF_MISSING_FIELD:
        assert finding.tag == TAG_OF_MISSING_FIELD[case.rule]
        assert finding.field is None
    else:
        faulty_field = case.broken.split("|")[-1]
        assert finding.tag == faulty_field[:3]
        assert finding.field == faulty_field


@pytest.mark.parametrize("engine", INSTALLED_ENGINES)
@pytest.mark.parametrize("edit", EDITS, ids=lambda edit: edit.rule)
def test_a_rule_fires_on_an_edited_graph(edit, engine):
    graph = converted(EXAMPLES).triples.decode()
    edited = re.sub(edit.pattern, edit.replacement.format(mc=MC.iri), graph)
    assert [finding.rule for finding in findings_in(edited.encode(), engine)] == [edit.rule]


def test_only_the_rules_of_syntax_need_the_printed_field():
    without_printed_fields = re.sub(rb".*ns#marc> .*\n", b"", converted(ALL_BROKEN_RECORDS).triples)
    rules_fired = {finding.rule for finding in findings_in(without_printed_fields)}
    assert rules_fired == {case.rule for case in CASES} - RULES_OF_SYNTAX


def test_every_rule_has_a_case():
    assert {rule.id for rule in rulebook().rules.values()} == {case.rule for case in CASES + EDITS}


def test_every_rule_has_a_message_in_english_and_in_french():
    for rule in rulebook().rules.values():
        assert set(rule.messages) == {"en", "fr"}, rule.id


@settings(max_examples=15)
@given(faulty_records)
def test_the_engines_agree_and_the_converter_breaks_no_rule_of_structure(records):
    reference, *others = (findings_in(records, engine) for engine in INSTALLED_ENGINES)
    for findings in others:
        assert list(map(json_line, findings)) == list(map(json_line, reference))
    assert not any(finding.rule.startswith("structure-") for finding in reference)


def test_the_shapes_are_valid_shacl():
    shapes = rdflib.Graph().parse(data=packaged.shapes_turtle(), format="turtle")
    conforms, _, explanation = pyshacl.validate(rdflib.Graph(), shacl_graph=shapes, meta_shacl=True)
    assert conforms, explanation


def test_the_plain_pyshacl_command_finds_the_same(tmp_path):
    marc2rdf.export(tmp_path)
    marc2rdf.convert(ALL_BROKEN_RECORDS, tmp_path / "data.ttl")
    command = [program("pyshacl"), "-s", "shapes.ttl", "-f", "nt", "data.ttl"]
    theirs = shapes_and_nodes(subprocess.run(command, cwd=tmp_path, capture_output=True).stdout, "nt")

    results = [finding.result for finding in findings_in(ALL_BROKEN_RECORDS)]
    assert theirs == Counter((result.shape, result.focus) for result in results)
    assert theirs.total() == len(CASES)


def test_jenas_engine_finds_the_same(tmp_path):
    marc2rdf.export(tmp_path)
    marc2rdf.convert([ALL_BROKEN_RECORDS, EXAMPLES], tmp_path / "data.nt")
    command = [jena(), "shacl", "validate", "--shapes", "shapes.ttl", "--data", "data.nt"]
    their_report = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout
    theirs = set(shapes_and_nodes(their_report, "turtle"))

    marc2rdf.validate(tmp_path / "data.nt").write(tmp_path / "ours.ttl")
    assert theirs == set(shapes_and_nodes((tmp_path / "ours.ttl").read_bytes(), "turtle"))
    assert len(theirs) >= len(CASES)


def test_the_examples_and_the_german_national_library_have_only_two_slips(real_data):
    report = marc2rdf.validate([EXAMPLES, *real_data.glob("dnb/*.mrc")])
    assert report.summary.fields["085"] > 600
    assert {finding.rule for finding in report.findings()} == {"component-mismatch"}
    last_subfields = {finding.field.rpartition("$")[2] for finding in report.findings()}
    assert last_subfields == {"b936.6", "s09044"}
