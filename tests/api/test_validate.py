"""`validate`: its verdict, its inputs, the formats of its report, and a library's own shapes."""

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
from tests.validation.cases import INSTALLED_ENGINES

# Its id looks like a formula and its number like HTML. The warning is `final-period`.
WITH_WARNING = lines("001 =1+1", "086 0#$aA 1.1:<b>É 9.")
# The error is `source-missing`.
WITH_ERROR = lines("001 2", "086 ##$aA 1.1:")
WITHOUT_ID = lines("086 0#$aA 1.1:")

LOCAL_SHAPES = """
    @prefix bf: <http://id.loc.gov/ontologies/bibframe/> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    @prefix sh: <http://www.w3.org/ns/shacl#> .

    <urn:rules#titled> sh:targetClass bf:Work ;
        sh:property [
            sh:path rdfs:label ;
            sh:minCount 1 ;
            sh:severity sh:Warning ;
            sh:message "No title"@en, "Sans titre"@fr
        ] .

    # A shape without a name, a severity or a message.
    [] sh:targetClass bf:Work ; sh:class bf:Serial .
"""


def written_report(sources, format):
    output = io.BytesIO()
    marc2rdf.validate(sources).write(output, format)
    return output.getvalue().decode()


@pytest.mark.parametrize(
    ("sources", "arguments", "passed"),
    [
        pytest.param(WITH_WARNING, {}, True, id="warning"),
        pytest.param(WITH_WARNING, {"strict": True}, False, id="warning-when-strict"),
        pytest.param(WITH_ERROR, {}, False, id="error"),
        pytest.param(WITH_ERROR, {"ignore": ["source-missing"]}, True, id="ignored-error"),
    ],
)
def test_an_error_fails_and_a_warning_fails_only_when_strict(sources, arguments, passed):
    assert marc2rdf.validate(sources, **arguments).passed == passed


def test_faults_of_reading_come_among_the_other_findings_in_input_order():
    findings = list(marc2rdf.validate(WITH_ERROR + WITHOUT_ID + WITH_WARNING).findings())
    assert [finding.rule for finding in findings] == ["source-missing", "id-missing", "final-period"]
    assert [finding.position for finding in findings] == [1, 2, 3]


def test_both_shapes_and_faults_of_reading_have_french_messages():
    findings = marc2rdf.validate(WITH_ERROR + WITHOUT_ID + WITH_WARNING, lang="fr").findings()
    assert [finding.message.split()[0] for finding in findings] == ["Le", "La", "L'indice"]


@pytest.mark.parametrize("syntax", ["ttl", "nt", "nq", "trig", "jsonld", "rdfxml"])
def test_rdf_gives_the_findings_of_its_marc(syntax):
    marc = WITH_WARNING + WITH_ERROR + (EXAMPLES / "translation.txt").read_bytes()
    rdf = io.BytesIO()
    marc2rdf.convert(marc, rdf, format=syntax)
    assert written_report(rdf.getvalue(), "text") == written_report(marc, "text")


@pytest.mark.parametrize("engine", INSTALLED_ENGINES)
def test_a_field_that_is_a_blank_node_is_traced_to_its_record(engine):
    graph = converted(WITH_ERROR).triples.replace(b"<http://example.org/2#086-1>", b"_:field")
    (finding,) = marc2rdf.validate(graph, engine=engine).findings()
    assert finding.rule == "source-missing"
    assert finding.record == "2"
    assert finding.field == "086 ##$aA 1.1:"


def test_the_text_report_gives_counts_and_a_few_examples():
    records = b"".join(lines(f"001 r{number}", "086 ##$aA 1.1:") for number in range(1, 2001))
    heading, _message, *other_lines, verdict = written_report(records, "text").splitlines()
    assert heading == "error: source-missing (2,000)"
    assert other_lines[:7] == [
        "    <stream>, record 1 (r1): 086 ##$aA 1.1:",
        "      correction: 086 0#$aA 1.1:",
        "    <stream>, record 2 (r2): 086 ##$aA 1.1:",
        "      correction: 086 0#$aA 1.1:",
        "    <stream>, record 3 (r3): 086 ##$aA 1.1:",
        "      correction: 086 0#$aA 1.1:",
        "    and 1,997 more; -f csv lists them all",
    ]
    assert verdict == "Failed: 2,000 errors, 0 warnings, 0 for information."


@pytest.mark.parametrize("format", ["text", "ttl", "html"])
def test_nothing_checked_does_not_look_like_all_passed(format):
    report = written_report(lines("245 10$aPlain"), format)
    assert "No fields were checked" in report
    assert "1 record read: 0 checked" in report


def test_a_json_line_has_all_the_parts_of_a_finding():
    finding = json.loads(written_report(WITH_ERROR, "jsonl"))
    assert finding.pop("message").startswith("The first indicator is blank")
    assert finding == {
        "file": "<stream>",
        "position": 1,
        "record": "2",
        "tag": "086",
        "field": "086 ##$aA 1.1:",
        "rule": "source-missing",
        "severity": "error",
        "suggestion": "086 0#$aA 1.1:",
    }


def test_csv_is_safe_in_a_spreadsheet():
    report = written_report(WITH_WARNING, "csv")
    assert report.startswith("\ufeff")
    (row,) = csv.DictReader(io.StringIO(report.removeprefix("\ufeff")))
    assert row["record"] == "'=1+1"
    assert row["field"] == "086 0#$aA 1.1:<b>É 9."


def test_the_turtle_report_is_a_shacl_report_that_includes_faults_of_reading():
    report = rdflib.Graph().parse(data=written_report([WITH_ERROR, WITHOUT_ID], "ttl"), format="turtle")
    assert list(report.objects(None, SH.conforms)) == [rdflib.Literal(False)]
    assert set(report.objects(None, SH.resultSeverity)) == {SH.Violation, SH.Warning}
    assert rdflib.URIRef("http://example.org/2#086-1") in set(report.objects(None, SH.focusNode))


def test_the_page_escapes_the_text_of_a_field():
    assert "086 0#$aA 1.1:&lt;b&gt;É 9<mark>.</mark>" in written_report(WITH_WARNING, "html")


def test_the_page_needs_no_other_file():
    page = written_report(WITH_WARNING, "html")
    assert "href=" not in page
    assert "src=" not in page


@pytest.mark.parametrize("engine", INSTALLED_ENGINES)
def test_a_librarys_own_shapes_give_findings(tmp_path, engine):
    (tmp_path / "local.ttl").write_text(LOCAL_SHAPES)
    record = lines("001 1", "086 0#$aA 1.1:")
    unnamed, named = marc2rdf.validate(
        record, shapes=[tmp_path / "local.ttl"], lang="fr", engine=engine
    ).findings()

    assert named.rule == "titled"
    assert named.severity == "warning"
    assert named.record == "1"
    assert named.message == "Sans titre"

    assert unnamed.rule == "local"  # The name of its file.
    assert unnamed.severity == "error"
    assert unnamed.record == "1"
    assert unnamed.message == "The Class constraint is not met by http://example.org/1#Work."


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        pytest.param("@prefix a: <urn:a> .\n\na:b a:c .", "ill-formed RDF: line 3", id="ill-formed"),
        pytest.param("<urn:a> <urn:b> <urn:c> .", "holds no SHACL shapes", id="no-shapes"),
        pytest.param(
            LOCAL_SHAPES + '[] sh:targetClass bf:Work ; sh:pattern "(" .',
            "not usable as SHACL",
            id="bad-pattern",
        ),
    ],
)
@pytest.mark.parametrize("engine", INSTALLED_ENGINES)
def test_unusable_shapes_are_refused_with_their_file_and_the_cause(tmp_path, content, cause, engine):
    (tmp_path / "bad.ttl").write_text(content)
    with pytest.raises(marc2rdf.ShapesError, match=f"bad.ttl: {cause}"):
        marc2rdf.validate(WITH_ERROR, shapes=[tmp_path / "bad.ttl"], engine=engine)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        pytest.param("a.ttl", "\nthis is no Turtle", id="turtle"),
        pytest.param("a.data", "<urn:a> <urn:b> <urn:c> .\n<urn:a> .", id="detected-by-content"),
        pytest.param("a.rdf", '<rdf:RDF xmlns:rdf="urn:r">\n</oops>', id="rdf-xml"),
        pytest.param("a.json", '{"@id": "urn:a",\n oops}', id="json-ld"),
    ],
)
def test_ill_formed_rdf_is_refused_with_its_line(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    with pytest.raises(marc2rdf.InputError, match=f"{name}: ill-formed RDF: line 2"):
        marc2rdf.validate(tmp_path / name)


def test_an_unknown_rule_is_answered_with_similar_ones():
    with pytest.raises(marc2rdf.OptionError, match="try final-period"):
        marc2rdf.validate(WITH_ERROR, ignore=["final-periods"])


def test_pyshacl_runs_where_the_fast_engine_is_not_installed(monkeypatch):
    monkeypatch.setitem(sys.modules, "shacl", None)
    assert [finding.rule for finding in marc2rdf.validate(WITH_ERROR).findings()] == ["source-missing"]


def test_asking_for_the_fast_engine_where_it_is_not_installed_is_an_error(monkeypatch):
    monkeypatch.setitem(sys.modules, "shacl", None)
    with pytest.raises(marc2rdf.OptionError, match="not installed"):
        marc2rdf.validate(WITH_ERROR, engine="fast")
