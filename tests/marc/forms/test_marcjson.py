"""MARC in JSON: wrappers, damage, and the shapes that different programs write."""

import json

import pytest

from tests.support.records import documents, hathitrust, json_array, record, sierra_entry
from tests.support.running import converted

FIRST, SECOND, THIRD = (document.as_json() for document in documents(3))


def first_record_after(members):
    """Return the first record with other members before its leader."""
    return json.dumps(members | json.loads(FIRST))


@pytest.mark.parametrize(
    "document",
    [
        pytest.param(FIRST, id="no wrapper"),
        pytest.param(json.dumps(json.loads(FIRST), sort_keys=True, indent=4), id="fields before the leader"),
        pytest.param(first_record_after({"id": 7}), id="an id before the leader"),
        pytest.param(first_record_after({"_id": {"oid": 7}}), id="an object before the leader"),
        pytest.param(f'{{"total": 1, "records": [{FIRST}]}}', id="in the reply of an API"),
    ],
)
def test_each_way_to_write_a_record_gives_the_same_graph(document):
    result = converted(document.encode())
    assert result.triples == converted(documents(1)).triples
    assert result.findings == []


@pytest.mark.parametrize(
    "second",
    [
        pytest.param(SECOND[:-20], id="cut off"),
        pytest.param('{"leader": "x", "fields": 7}', id="fields that are no list"),
        pytest.param(SECOND.replace('"A 1.2:"', "[]"), id="a value that is no text"),
    ],
)
def test_an_ill_formed_record_is_lost_alone(second):
    result = converted(f"{FIRST}\n{second}\n{THIRD}".encode())
    assert result.ids == ["d1", "d3"]
    assert result.faults == [("record-unreadable", 2)]


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(json_array(documents(2)).removesuffix(b"\n]"), id="an array"),
        pytest.param(f'{{"total": 2, "records": [{FIRST}, '.encode(), id="the reply of an API"),
    ],
)
def test_a_file_that_stops_between_records_is_reported(content):
    assert converted(content).faults == [("file-damaged", None)]


@pytest.mark.parametrize(
    ("field", "cause"),
    [
        pytest.param(
            {"name": "086", "text": "A 1.1:"},
            "a field has the keys 'name', 'text', and no tag",
            id="unknown key for the tag",
        ),
        pytest.param({"Tag": "086", "Ind": "0 "}, "and no tag", id="keys of three letters"),
        pytest.param(["086", "0", " ", [["a", "A 1.1:"]]], "lists of objects", id="field as a list"),
        pytest.param(
            {"tag": "086", "content": "$a A 1.1:"}, "field 086 has no subfields", id="subfields as text"
        ),
        pytest.param(
            {"tag": "086", "subfields": [{"name": "a", "text": "A"}]},
            "not a code with its value",
            id="unknown key for the code",
        ),
        pytest.param(
            {"tag": "086", "first": "0", "subfields": [{"a": "A"}]},
            "and no indicators",
            id="unknown key for an indicator",
        ),
        pytest.param(
            {"fieldTag": "b", "content": "3900"}, "none of its fields has a MARC tag", id="Sierra item"
        ),
    ],
)
def test_a_field_of_an_unknown_shape_makes_its_record_unreadable_and_says_why(field, cause):
    second = json.dumps({"leader": "00000nam", "fields": [field]})
    result = converted(f"{FIRST}\n{second}".encode())
    assert result.summary.unreadable == 1
    assert result.summary.passed_over == {}
    assert cause in result.findings[0].message


@pytest.mark.parametrize("sort_keys", [False, True], ids=["id first", "keys sorted"])
def test_sierra_deletions_are_recognised_with_and_without_fields(sort_keys):
    first, second = map(sierra_entry, documents(2))
    deleted_without_fields = {"id": "7", "deletedDate": "2026-01-05", "deleted": True}
    deleted_with_fields = second | {"deleted": True}
    reply = {"total": 3, "entries": [deleted_without_fields, first, deleted_with_fields]}

    result = converted(json.dumps(reply, sort_keys=sort_keys).encode())

    assert result.ids == ["d1"]
    assert result.summary.passed_over == {"deleted": 2}
    assert result.findings == []


def test_json_escapes_are_undone_in_marcxml_that_is_in_a_string():
    original = record("001 1", "086 0#$aA 1.1:", '245 10$a"Café" \\ <𝄞>')
    reply = json.dumps({"records": {"1": hathitrust(original)}})
    # Some encoders escape these two characters as well.
    reply = reply.replace("<", "\\u003c").replace("/", "\\/")
    assert converted(reply.encode()).triples == converted(original).triples
