import re
import subprocess
from collections import Counter

import pyshacl
import pytest
import rdflib
from hypothesis import given, settings

import marc2rdf
from marc2rdf.files import packaged
from marc2rdf.findings import json_line
from marc2rdf.rdf.terms import MC
from marc2rdf.validation.engines import choose_engine
from marc2rdf.validation.rules import rulebook
from tests.support.needs import EXAMPLES, jena, program
from tests.support.running import converted, lines
from tests.support.strategies import faulty_records
from tests.validation.cases import CASES, EDITS

ENGINES = sorted({choose_engine(None), "pyshacl"})
RECORD_RULES = {"class-number-missing": "153", "scheme-missing": "084"}


def typed(case, number=0):
    return lines(*sorted([f"001 r{number}", *case.split("|")], key=lambda field: not field.startswith("LDR")))


ALL_BROKEN = b"".join(typed(broken, number) for number, (_, broken, _) in enumerate(CASES))


def found(sources, engine=None):
    return [
        each for each in marc2rdf.validate(sources, engine=engine).findings() if each.rule != "id-duplicate"
    ]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("rule", "broken", "kept"), CASES, ids=[case[0] for case in CASES])
def test_a_rule_is_broken_and_narrowly_kept(rule, broken, kept, engine):
    field = broken.split("|")[-1]
    place = (RECORD_RULES[rule], None) if rule in RECORD_RULES else (field[:3], field)
    findings = found(typed(broken) + typed(kept, 1), engine)
    assert [(each.position, each.record, each.rule, each.tag, each.field) for each in findings] == [
        (1, "r0", rule, *place)
    ]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("rule", "pattern", "replacement"), EDITS, ids=[edit[0] for edit in EDITS])
def test_a_rule_fires_on_an_edited_graph(rule, pattern, replacement, engine):
    edited = re.sub(pattern, replacement.format(mc=MC.iri), converted(EXAMPLES).triples.decode())
    assert [finding.rule for finding in found(edited.encode(), engine)] == [rule]


def test_rules_of_meaning_need_no_printed_field():
    syntax = {"indicator-1", "indicator-2", "indicator-obsolete", "span-start", "span-table", "table-unused"}
    syntax |= {"subfield-undefined", "subfield-repeated", "subfield-empty", "base-not-first"}
    graph = re.sub(rb".*ns#marc> .*\n", b"", converted(ALL_BROKEN).triples)
    assert {finding.rule for finding in found(graph)} == {case[0] for case in CASES} - syntax


def test_every_rule_has_a_case_and_both_messages():
    rules = rulebook().rules.values()
    assert {rule.id for rule in rules} == {case[0] for case in CASES + EDITS}
    assert [rule.id for rule in rules if set(rule.messages) != {"en", "fr"}] == []


@settings(max_examples=40)
@given(faulty_records)
def test_the_engines_agree_and_the_structure_holds(drawn):
    first, *others = ([json_line(each) for each in found(drawn, engine)] for engine in ENGINES)
    assert all(other == first for other in others)
    assert not any(b'"structure-' in finding for finding in first)


def test_the_shapes_are_valid_shacl():
    shapes = rdflib.Graph().parse(data=packaged.shapes_turtle(), format="turtle")
    assert pyshacl.validate(rdflib.Graph(), shacl_graph=shapes, meta_shacl=True)[0]


def test_the_plain_pyshacl_command_finds_the_same(tmp_path):
    marc2rdf.export(tmp_path)
    marc2rdf.convert(ALL_BROKEN, tmp_path / "data.ttl")
    command = [program("pyshacl"), "-s", "shapes.ttl", "-f", "nt", "data.ttl"]
    report = rdflib.Graph().parse(
        data=subprocess.run(command, cwd=tmp_path, capture_output=True).stdout, format="nt"
    )
    results = report.objects(None, rdflib.SH.result)
    theirs = Counter(
        (report.value(r, rdflib.SH.sourceShape).n3(), report.value(r, rdflib.SH.focusNode).n3())
        for r in results
    )
    assert theirs.total() == len(CASES)
    assert theirs == Counter((each.result.shape, each.result.focus) for each in found(ALL_BROKEN))


def test_the_examples_and_the_german_national_library_have_only_two_slips(real_data):
    report = marc2rdf.validate([EXAMPLES, *real_data.glob("dnb/*.mrc")])
    assert report.summary.fields["085"] > 600
    assert {(each.rule, each.field.rpartition("$")[2]) for each in report.findings()} == {
        ("component-mismatch", "b936.6"),
        ("component-mismatch", "s09044"),
    }


def test_jenas_engine_finds_the_same(tmp_path):
    marc2rdf.export(tmp_path)
    marc2rdf.convert([ALL_BROKEN, EXAMPLES], tmp_path / "data.nt")
    command = [jena(), "shacl", "validate", "--shapes", "shapes.ttl", "--data", "data.nt"]
    theirs = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout
    marc2rdf.validate(tmp_path / "data.nt").write(tmp_path / "ours.ttl")

    def results(turtle):
        report = rdflib.Graph().parse(data=turtle, format="turtle")
        return {
            (report.value(each, rdflib.SH.focusNode), report.value(each, rdflib.SH.sourceShape))
            for each in report.objects(None, rdflib.SH.result)
        }

    assert results(theirs) == results((tmp_path / "ours.ttl").read_bytes())
    assert len(results(theirs)) >= len(CASES)
