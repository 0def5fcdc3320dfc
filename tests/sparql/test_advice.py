"""Doing what a note advises gives the answer that the note promises."""

import re

import pytest

import marc2rdf
from tests.support.running import lines

RECORDS = (
    lines("001 unschemed", "086 ##$aA 13.28:F 76")
    + lines("084 8#$addc$c20$eita", "153 ##$a641.815", "686 3#$tPizza$b641.824")
    + lines("001 pizze", "082 04$a641.815$220/ita")
    + lines("001 built", "082 04$81$a599.09$223", "085 ##$81$b599$z1$s09")
)


@pytest.mark.parametrize(
    ("question", "parameters", "advice", "options"),
    [
        ("documents", {"agency": "A"}, "--default-source sudocs --update", {"default_source": "sudocs"}),
        ("works-affected", {}, "--all-dewey --update", {"all_dewey": True}),
    ],
)
def test_an_empty_answer_says_how_to_load_what_it_needs(tmp_path, question, parameters, advice, options):
    marc2rdf.load(RECORDS, tmp_path)
    empty = marc2rdf.query(question, store=tmp_path, parameters=parameters)
    assert not empty
    assert re.search(advice, empty.notes[-1])
    assert not any("no record fits" in note for note in empty.notes)

    marc2rdf.load(RECORDS, tmp_path, update=True, options=marc2rdf.Options(**options))
    answer = marc2rdf.query(question, store=tmp_path, parameters=parameters)
    assert len(answer) == 1
    assert answer.notes == []


def test_the_summarys_advice_about_all_dewey_works_in_a_plain_load(tmp_path):
    assert "With --all-dewey, 1 of those would convert" in str(marc2rdf.load(RECORDS, tmp_path))
    marc2rdf.load(RECORDS, tmp_path, options=marc2rdf.Options(all_dewey=True))
    assert marc2rdf.query("summary", store=tmp_path)[0] == {"kind": "works", "count": 3}
