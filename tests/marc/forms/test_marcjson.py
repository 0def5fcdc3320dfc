import json

import pytest

from tests.support.records import documents, hathitrust, json_array, record, sierra_entry
from tests.support.running import converted

ONE, TWO, THREE = (each.as_json() for each in documents(3))


@pytest.mark.parametrize(
    "document",
    [
        ONE,
        json.dumps(json.loads(ONE), sort_keys=True, indent=4),
        '{"id": 7, ' + ONE[1:],
        '{"_id": {"oid": 7}, ' + ONE[1:],
        f'{{"total": 1, "records": [{ONE}]}}',
    ],
)
def test_the_same_record(document):
    result = converted(document.encode())
    assert (result.triples, result.findings) == (converted(documents(1)).triples, [])


@pytest.mark.parametrize("second", [TWO[:-20], '{"leader": "x", "fields": 7}', TWO.replace('"A 1.2:"', "[]")])
def test_an_ill_formed_record_is_lost_alone(second):
    result = converted(f"{ONE}\n{second}\n{THREE}".encode())
    assert (result.ids, result.faults) == (["d1", "d3"], [("record-unreadable", 2)])


def test_an_array_cut_between_records():
    assert converted(json_array(documents(2))[:-2]).faults == [("file-damaged", None)]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ([{"name": "086", "text": "A 1.1:"}], "a field has the keys 'name', 'text', and no tag"),
        ([{"Tag": "086", "Ind": "0 "}], "and no tag"),
        ([["086", "0", " ", [["a", "A 1.1:"]]]], "lists of objects"),
        ([{"tag": "086", "content": "$a A 1.1:"}], "field 086 has no subfields"),
        ([{"tag": "086", "subfields": [{"name": "a", "text": "A"}]}], "not a code with its value"),
        ([{"tag": "086", "first": "0", "subfields": [{"a": "A"}]}], "and no indicators"),
        ([{"fieldTag": "b", "content": "3900"}], "none of its fields has a MARC tag"),
    ],
)
def test_fields_of_an_unknown_shape_are_refused_with_the_cause(fields, cause):
    result = converted(f"{ONE}\n{json.dumps({'leader': '00000nam', 'fields': fields})}".encode())
    assert (result.summary.unreadable, result.summary.passed_over) == (1, {})
    assert cause in result.findings[0].message


@pytest.mark.parametrize("sort_keys", [False, True])
def test_sierra_marks_deletions_beside_the_fields(sort_keys):
    one, two = map(sierra_entry, documents(2))
    entries = [{"id": "7", "deletedDate": "2026-01-05", "deleted": True}, one, two | {"deleted": True}]
    result = converted(json.dumps({"total": 3, "entries": entries}, sort_keys=sort_keys).encode())
    assert (result.ids, result.summary.passed_over, result.findings) == (["d1"], {"deleted": 2}, [])


def test_escapes_in_xml_that_is_in_a_string():
    original = record("001 1", "086 0#$aA 1.1:", '245 10$a"Café" \\ <𝄞>')
    document = (
        json.dumps({"records": {"1": hathitrust(original)}}).replace("<", "\\u003c").replace("/", "\\/")
    )
    assert converted(document.encode()).triples == converted(original).triples


def test_a_reply_cut_between_records():
    assert converted(f'{{"total": 2, "records": [{ONE}, '.encode()).faults == [("file-damaged", None)]
