import json

import pytest

from tests.support.records import documents, json_array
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
