"""MARC records as JSKOS concepts, mappings and schemes."""

import io
import json
import subprocess

import pytest

import marc2rdf
from tests.sparql.answers import MORE
from tests.support.needs import EXAMPLES, program
from tests.support.running import lines

DDC = "http://example.org/class/ddc"
TWO_WORKS_WITH_ONE_NUMBER = [
    lines(f"001 {record_id}", "082 04$81$a362.70943$223", "085 ##$81$z2$s43", "085 ##$81$b362.7")
    for record_id in ("a", "b")
]


def items(sources, format="jskos", **options):
    output = io.BytesIO()
    marc2rdf.convert(sources, output, format=format, options=marc2rdf.Options(**options))
    return [json.loads(line) for line in output.getvalue().splitlines()]


def test_a_class_becomes_a_concept():
    record = lines(
        "001 7", "084 0#$addc$c23$eeng", "153 ##$a599.09$jBeasts", "683 0#$iBy place", "765 0#$b599$z1$s09"
    )
    (concept,) = items(record)
    assert concept == {
        "@context": "https://gbv.github.io/jskos/context.json",
        "uri": f"{DDC}/23/599.09",
        "type": ["http://www.w3.org/2004/02/skos/core#Concept"],
        "notation": ["599.09"],
        "prefLabel": {"en": "Beasts"},
        "editorialNote": {"en": ["By place"]},
        "broader": [{"uri": f"{DDC}/23/599"}],
        "inScheme": [{"uri": f"{DDC}/23/"}],
        "identifier": ["7"],
        "memberList": [
            {"uri": f"{DDC}/23/599", "notation": ["599"]},
            {"uri": f"{DDC}/23/T1--09", "notation": ["T1--09"]},
        ],
    }


def test_a_caption_keeps_its_quotes_and_its_language_is_in_lower_case():
    (concept,) = items(lines("084 0#$addc$c23", '153 ##$a599$jTiere "a\\b"@x'), default_language="de-CH")
    assert concept["prefLabel"] == {"de-ch": 'Tiere "a\\b"@x'}


def test_a_number_that_several_works_build_is_written_once():
    (concept,) = items(TWO_WORKS_WITH_ONE_NUMBER, class_iri="https://d.test/{notation}")
    member_uris = [member["uri"] for member in concept["memberList"]]
    assert member_uris == ["https://d.test/362.7", "https://d.test/T2--43"]


def test_a_built_number_gives_way_to_a_later_record_of_its_class():
    class_record = lines("084 0#$addc$c23", "153 ##$a362.70943$jOwn")
    (concept,) = items([*TWO_WORKS_WITH_ONE_NUMBER, class_record])
    assert concept["prefLabel"] == {"und": "Own"}


def test_each_pairing_of_a_686_is_a_mapping():
    europe, asia, _ = items(MORE, "jskos-mappings")

    assert europe["from"]["memberSet"][0]["notation"] == ["T2--56226"]
    assert europe["to"]["memberSet"][0]["uri"] == f"{DDC}/20/T2--49618"
    assert europe["note"] == {"tr": ["Europe"]}
    assert europe["toScheme"] == {"uri": f"{DDC}/20/"}

    assert asia["from"]["memberSet"][0]["notation"] == ["T2--5623"]
    assert asia["to"]["memberSet"][0]["uri"] == f"{DDC}/20/T2--563"
    assert asia["note"] == {"tr": ["Asia"]}
    assert asia["toScheme"] == {"uri": f"{DDC}/20/"}


def test_every_scheme_that_an_import_needs_is_described():
    needed = {concept["inScheme"][0]["uri"] for concept in items(EXAMPLES)}
    for mapping in items(EXAMPLES, "jskos-mappings"):
        needed.add(mapping["fromScheme"]["uri"])
        needed.add(mapping["toScheme"]["uri"])
    described = {scheme["uri"] for scheme in items(EXAMPLES, "jskos-schemes")}
    assert needed <= described


@pytest.mark.parametrize(
    ("format", "kind"), [("jskos", "concepts"), ("jskos-mappings", "mappings"), ("jskos-schemes", "schemes")]
)
def test_the_validator_of_jskos_accepts_the_output(format, kind, real_data, tmp_path):
    path = tmp_path / "items.ndjson"
    validate = [program("jskos-validate"), "-v", kind, path]
    marc2rdf.convert([EXAMPLES, MORE, real_data / "classification", real_data / "dnb"], path, format=format)
    assert path.read_text("utf-8").count("\n") > 3
    assert subprocess.run(validate, capture_output=True).returncode == 0

    # The validator must be able to fail.
    path.write_text('{"uri": 7}\n')
    assert subprocess.run(validate, capture_output=True).returncode != 0


def test_concepts_without_a_scheme_get_a_warning_that_names_the_option():
    summary = marc2rdf.convert([lines("153 ##$a500"), lines("153 ##$a510")], io.BytesIO(), format="jskos")
    (warning,) = summary.warnings
    assert "drop 2 concepts" in warning
    assert "--default-scheme" in warning


def test_a_default_scheme_leaves_nothing_to_warn_of():
    options = marc2rdf.Options(default_scheme="ddc/23")
    assert (
        marc2rdf.convert(lines("153 ##$a500"), io.BytesIO(), format="jskos", options=options).warnings == []
    )
