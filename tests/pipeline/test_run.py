from functools import partial

import pytest

import marc2rdf
from tests.support import records
from tests.support.running import converted, graph_of, lines, values

FIRST = lines("001 1", "086 0#$aA 1:")
OTHER = lines("001 1", "086 0#$aB 2:")


def test_the_same_record_is_written_once():
    result = converted([FIRST + FIRST, FIRST])
    assert result.triples == converted(FIRST).triples
    assert result.findings == []
    assert result.summary.passed_over == {"repeated": 2}


@pytest.mark.parametrize("entries_in_memory", [1, 100])
def test_different_records_with_one_id_never_merge(entries_in_memory, monkeypatch):
    monkeypatch.setattr("marc2rdf.pipeline.ledger._ENTRIES_IN_MEMORY", entries_in_memory)
    result = converted(FIRST + OTHER + OTHER + FIRST)
    graph = graph_of(result.triples)
    (finding,) = result.findings
    assert finding.rule == "id-duplicate"
    assert finding.position == 2
    assert finding.message.startswith("Record 2 has the same id or class as record 1 of <stream>")
    assert values(graph, "bf:classification", "rdfs:label", start="1#Work") == ["A 1:"]
    variant = finding.message.rpartition("http://example.org/")[2]
    assert values(graph, "bf:classification", "rdfs:label", start=variant) == ["B 2:"]


def test_different_records_of_one_class_never_merge():
    result = converted(lines("153 ##$a500$jScience") + lines("153 ##$a500$jSciences"))
    assert len(set(graph_of(result.triples).subjects())) == 2
    (finding,) = result.findings
    assert finding.rule == "id-duplicate"
    assert finding.record == "500"


def test_records_without_ids_are_told_apart_by_all_their_content():
    twins = [records.record("001 ", "086 0#$aA 1:", f"250 ##$a{edition}") for edition in ("First", "Second")]
    result = converted(records.iso2709(twins))
    assert len(set(result.ids)) == 2
    assert result.ids == converted(records.iso2709(twins[::-1])).ids
    assert result.faults == [("id-missing", 1), ("id-missing", 2)]


def test_the_summary_accounts_for_every_record():
    result = converted(
        [
            records.record("001 1", "086 0#$aA 1:", "084 ##$a12", "686 ##$a77", "765 0#$tOriginal"),
            records.record("001 2", "245 10$aPlain"),
            records.record("001 3", "086 0#$aA 1:", leader=records.DELETED),
            records.record("001 4", "086 0#$aA 1:", leader="00000nz  a2200000n  4500"),
            records.record("001 5", "200 1#$aTitre", "686 ##$a77", leader="00000nam0 2200000   450 "),
            None,
        ]
    )
    assert str(result.summary).splitlines() == [
        "6 records read: 1 converted, 4 passed over, 1 unreadable.",
        "Passed over: 1 with neither 085 nor 086; 1 marked as deleted; 1 in the Authority format; "
        "1 in UNIMARC, not MARC 21.",
        "Fields that mean something else in their format: 086 (1), 686 (2).",
        f"Fields converted: 086 (1). Triples: {len(graph_of(result.triples))}.",
    ]


def test_a_graph_comes_with_warnings_when_nobody_listens():
    with pytest.warns(UserWarning, match=r"record-unreadable \(1\): <records>, record 2"):
        graph = marc2rdf.to_graph([*records.documents(1), None])
    assert set(graph) == set(graph_of(converted(records.documents(1)).triples))


@pytest.mark.parametrize(
    "function", [marc2rdf.to_graph, marc2rdf.validate, partial(marc2rdf.query, "summary")]
)
def test_a_listener_that_is_an_empty_list_is_heard(function):
    class Rules(marc2rdf.Listener, list):
        def on_finding(self, finding):
            self.append(finding.rule)

    rules = Rules()
    function(b"086 0#$aA 1.1:", listener=rules)
    assert rules == ["id-missing"]


class FailingListener(marc2rdf.Listener):
    """Fails as a listener would whose own log is on a full disk."""

    def __init__(self, failing_stage):
        self._failing_stage = failing_stage

    def on_finding(self, finding):
        self.on_progress("finding", 0, None)

    def on_progress(self, stage, done, total):
        if stage == self._failing_stage:
            raise OSError("the listener's own fault")


COMMANDS = {
    "convert": lambda source, folder, listener: marc2rdf.convert(
        source, folder / "out.nt", listener=listener
    ),
    "load": lambda source, folder, listener: marc2rdf.load(source, folder, listener=listener),
    "update": lambda source, folder, listener: marc2rdf.load(source, folder, update=True, listener=listener),
    "query": lambda source, folder, listener: marc2rdf.query("summary", source, listener=listener),
    "validate": lambda source, folder, listener: marc2rdf.validate(source, listener=listener),
    "fix": lambda source, folder, listener: marc2rdf.fix(source, folder / "out.xml", listener=listener),
}


@pytest.mark.parametrize("stage", ["finding", "reading"])
@pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)
def test_an_error_of_the_listener_reaches_the_caller_as_it_is(command, stage, tmp_path):
    with pytest.raises(OSError, match="the listener's own fault"):
        command(b"086 0#$aA 1.1:", tmp_path, FailingListener(stage))
