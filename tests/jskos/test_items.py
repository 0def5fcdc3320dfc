import io
import json
import subprocess

import pytest

import marc2rdf
from tests.sparql.answers import MORE
from tests.support.needs import EXAMPLES, program
from tests.support.running import lines

DDC = "http://example.org/class/ddc"


def items(sources, format="jskos", **options):
    marc2rdf.convert(sources, output := io.BytesIO(), format=format, options=marc2rdf.Options(**options))
    return [json.loads(line) for line in output.getvalue().splitlines()]


def test_a_class():
    (concept,) = items(
        lines(
            "001 7",
            "084 0#$addc$c23$eeng",
            "153 ##$a599.09$jBeasts",
            "683 0#$iBy place",
            "765 0#$b599$z1$s09",
        )
    )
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


def test_a_number_that_works_build_is_written_once_and_gives_way_to_its_own_record():
    works = [
        lines(f"001 {n}", "082 04$81$a362.70943$223", "085 ##$81$z2$s43", "085 ##$81$b362.7") for n in "ab"
    ]
    (concept,) = items(works, class_iri="https://d.test/{notation}")
    assert [each["uri"] for each in concept["memberList"]] == [
        "https://d.test/362.7",
        "https://d.test/T2--43",
    ]
    (concept,) = items([*works, lines("084 0#$addc$c23", "153 ##$a362.70943$jOwn")])
    assert concept["prefLabel"] == {"und": "Own"}


def test_each_pairing_is_a_mapping():
    assert [
        (
            each["from"]["memberSet"][0]["notation"],
            each["to"]["memberSet"][0]["uri"],
            each["note"],
            each["toScheme"],
        )
        for each in items(MORE, "jskos-mappings")
    ] == [
        (["T2--56226"], f"{DDC}/20/T2--49618", {"tr": ["Europe"]}, {"uri": f"{DDC}/20/"}),
        (["T2--5623"], f"{DDC}/20/T2--563", {"tr": ["Asia"]}, {"uri": f"{DDC}/20/"}),
    ]


def test_every_scheme_that_an_import_needs_is_described():
    needed = {each["inScheme"][0]["uri"] for each in items(EXAMPLES)}
    needed |= {
        each[side]["uri"] for each in items(EXAMPLES, "jskos-mappings") for side in ("fromScheme", "toScheme")
    }
    assert needed <= {each["uri"] for each in items(EXAMPLES, "jskos-schemes")}


@pytest.mark.parametrize(
    ("format", "kind"), [("jskos", "concepts"), ("jskos-mappings", "mappings"), ("jskos-schemes", "schemes")]
)
def test_the_formats_own_validator_accepts_it(format, kind, real_data, tmp_path):
    path, command = tmp_path / "items.ndjson", [program("jskos-validate"), "-v", kind]
    marc2rdf.convert([EXAMPLES, MORE, real_data / "classification", real_data / "dnb"], path, format=format)
    assert path.read_text("utf-8").count("\n") > 3
    assert subprocess.run([*command, path], capture_output=True).returncode == 0
    path.write_text('{"uri": 7}\n')
    assert subprocess.run([*command, path], capture_output=True).returncode != 0
