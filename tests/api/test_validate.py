import csv
import io
import json
import sys

import pytest
import rdflib
from rdflib import SH

import marc2rdf
from tests.support.needs import EXAMPLES
from tests.support.running import converted, lines
from tests.validation.test_shapes import ENGINES

WARNED = lines("001 =1+1", "086 0#$aA 1.1:<b>É 9.")
FAILED = lines("001 2", "086 ##$aA 1.1:")
OWN_SHAPES = """
    @prefix sh: <http://www.w3.org/ns/shacl#> . @prefix bf: <http://id.loc.gov/ontologies/bibframe/> .
    <urn:rules#titled> sh:targetClass bf:Work ;
        sh:property [ sh:path <http://www.w3.org/2000/01/rdf-schema#label> ; sh:minCount 1 ; sh:severity sh:Warning ;
            sh:message "No title"@en, "Sans titre"@fr ] .
    [] sh:targetClass bf:Work ; sh:class bf:Serial .
"""


def written(sources, format, **arguments):
    output = io.BytesIO()
    marc2rdf.validate(sources, **arguments).write(output, format)
    return output.getvalue().decode()


@pytest.mark.parametrize(
    ("sources", "arguments", "passed"),
    [
        (WARNED, {}, True),
        (WARNED, {"strict": True}, False),
        (FAILED, {}, False),
        (FAILED, {"ignore": ["source-missing"]}, True),
    ],
)
def test_the_verdict(sources, arguments, passed):
    assert marc2rdf.validate(sources, **arguments).passed == passed


def test_faults_of_reading_come_in_input_order_and_in_french():
    findings = list(marc2rdf.validate(FAILED + lines("086 0#$aA 1.1:") + WARNED, lang="fr").findings())
    assert [(each.position, each.rule) for each in findings] == [
        (1, "source-missing"),
        (2, "id-missing"),
        (3, "final-period"),
    ]
    assert [each.message.split()[0] for each in findings] == ["Le", "La", "L'indice"]


@pytest.mark.parametrize("syntax", ["ttl", "nt", "nq", "trig", "jsonld", "rdfxml"])
def test_rdf_gives_the_findings_of_its_marc(syntax):
    marc, rdf = [WARNED + FAILED + (EXAMPLES / "translation.txt").read_bytes()], io.BytesIO()
    marc2rdf.convert(marc, rdf, format=syntax)
    assert written(rdf.getvalue(), "text") == written(marc, "text")


@pytest.mark.parametrize("engine", ENGINES)
def test_a_graph_written_with_blank_nodes(engine):
    graph = converted(FAILED).triples.replace(b"<http://example.org/2#086-1>", b"_:field")
    (finding,) = marc2rdf.validate(graph, engine=engine).findings()
    assert (finding.rule, finding.record, finding.field) == ("source-missing", "2", "086 ##$aA 1.1:")


def test_text_gives_counts_and_a_few_examples():
    many = b"".join(lines(f"001 {n}", "086 ##$aA 1.1:") for n in range(2000))
    report = written(many, "text").splitlines()
    assert report[0] == "error: source-missing (2,000)"
    assert report[2:6] == [f"    <stream>, record {n + 1} ({n}): 086 ##$aA 1.1:" for n in range(3)] + [
        "    and 1,997 more; -f csv lists them all"
    ]
    assert report[-1] == "Failed: 2,000 errors, 0 warnings, 0 for information."


@pytest.mark.parametrize("format", ["text", "ttl", "html"])
def test_nothing_checked_does_not_look_like_all_passed(format):
    report = written(lines("245 10$aPlain"), format)
    assert "No fields were checked" in report
    assert "1 record read: 0 checked" in report


def test_json_lines():
    finding = json.loads(written(FAILED, "jsonl"))
    assert finding.pop("message").startswith("The first indicator is blank")
    assert finding == {
        "file": "<stream>", "position": 1, "record": "2", "tag": "086", "field": "086 ##$aA 1.1:",
        "rule": "source-missing", "severity": "error", "suggestion": "086 0#$aA 1.1:",
    }  # fmt: skip


def test_csv_is_safe_in_a_spreadsheet():
    report = written(WARNED, "csv")
    (row,) = csv.DictReader(io.StringIO(report[1:]))
    assert (report[0], row["record"], row["field"]) == ("\ufeff", "'=1+1", "086 0#$aA 1.1:<b>É 9.")


def test_the_w3c_report():
    report = rdflib.Graph().parse(data=written([FAILED, lines("086 0#$aA 1.1:")], "ttl"), format="turtle")
    assert [each.value for each in report.objects(None, SH.conforms)] == [False]
    assert set(report.objects(None, SH.resultSeverity)) == {SH.Violation, SH.Warning}
    assert rdflib.URIRef("http://example.org/2#086-1") in set(report.objects(None, SH.focusNode))


def test_the_page_is_escaped_and_self_contained():
    page = written(WARNED, "html")
    assert "086 0#$aA 1.1:&lt;b&gt;É 9<mark>.</mark>" in page
    assert "href=" not in page
    assert "src=" not in page


@pytest.mark.parametrize("engine", ENGINES)
def test_a_librarys_own_shapes(tmp_path, engine):
    (tmp_path / "local.ttl").write_text(OWN_SHAPES)
    findings = marc2rdf.validate(
        lines("001 1", "086 0#$aA 1.1:"), shapes=[tmp_path / "local.ttl"], lang="fr", engine=engine
    ).findings()
    assert [(each.rule, each.severity, each.record, each.message) for each in findings] == [
        ("local", "error", "1", "The Class constraint is not met by http://example.org/1#Work."),
        ("titled", "warning", "1", "Sans titre"),
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("@prefix a: <urn:a> .\n\na:b a:c .", "bad.ttl: ill-formed RDF: line 3"),
        ("<urn:a> <urn:b> <urn:c> .", "bad.ttl: holds no SHACL shapes"),
        (OWN_SHAPES + '[] sh:targetClass bf:Work ; sh:pattern "(" .', "bad.ttl: not usable as SHACL"),
    ],
)
@pytest.mark.parametrize("engine", ENGINES)
def test_unusable_shapes(tmp_path, content, cause, engine):
    (tmp_path / "bad.ttl").write_text(content)
    with pytest.raises(marc2rdf.ShapesError, match=cause):
        marc2rdf.validate(FAILED, shapes=[tmp_path / "bad.ttl"], engine=engine)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.ttl", "\nthis is no Turtle"),
        ("a.data", "<urn:a> <urn:b> <urn:c> .\n<urn:a> ."),
        ("a.rdf", '<rdf:RDF xmlns:rdf="urn:r">\n</oops>'),
        ("a.json", '{"@id": "urn:a",\n oops}'),
    ],
)
def test_ill_formed_rdf_names_its_line(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    with pytest.raises(marc2rdf.InputError, match=f"{name}: ill-formed RDF: line 2"):
        marc2rdf.validate(tmp_path / name)


def test_an_unknown_rule_is_answered_with_near_ones():
    with pytest.raises(marc2rdf.OptionError, match="try final-period"):
        marc2rdf.validate(FAILED, ignore=["final-periods"])


def test_pyshacl_runs_where_the_fast_engine_is_not_installed(monkeypatch):
    monkeypatch.setitem(sys.modules, "shacl", None)
    assert [finding.rule for finding in marc2rdf.validate(FAILED).findings()] == ["source-missing"]
    with pytest.raises(marc2rdf.OptionError, match="not installed"):
        marc2rdf.validate(FAILED, engine="fast")
