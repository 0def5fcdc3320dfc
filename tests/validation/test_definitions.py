"""The table of subfields in Python says the same as `shapes/syntax.ttl`.

The shapes are run on made-up fields with every subfield code, so they may be written in any way.
"""

import itertools
import string

import pytest

import marc2rdf
from marc2rdf.mapping.mapper import OWN_TAGS
from marc2rdf.marc.definitions import FIELD_DEFINITIONS, may_repeat
from marc2rdf.rdf.terms import MC, text
from marc2rdf.validation.marking import marked

CODES = string.ascii_lowercase + string.digits + "A"


def field_with(tag, codes):
    return f"{tag} 0#" + "".join(f"${code}1" for code in codes)


def findings_of(rule, fields):
    """Validate printed fields as a graph that has nothing else, and return the findings of one rule."""
    graph = "".join(f"<urn:field:{n}> {MC.marc} {text(field)} .\n" for n, field in enumerate(fields))
    return list(marc2rdf.validate(graph.encode()).findings(rule))


def codes_that_break(rule, fields_by_code):
    faulty_fields = {finding.field for finding in findings_of(rule, fields_by_code.values())}
    return {code for code, field in fields_by_code.items() if field in faulty_fields}


def test_every_field_that_is_converted_has_a_definition():
    assert set(FIELD_DEFINITIONS) == set(itertools.chain(*OWN_TAGS.values()))


@pytest.mark.parametrize("tag", FIELD_DEFINITIONS)
def test_the_shapes_define_the_same_codes(tag):
    fields = {code: field_with(tag, [code]) for code in CODES}
    undefined = {code for code in CODES if not FIELD_DEFINITIONS[tag].defines(code)}
    assert codes_that_break("subfield-undefined", fields) == undefined


@pytest.mark.parametrize("tag", [*FIELD_DEFINITIONS, "880"])
def test_the_shapes_let_the_same_codes_repeat(tag):
    fields = {code: field_with(tag, [code, code]) for code in CODES}
    not_repeatable = {code for code in CODES if not may_repeat(tag, code)}
    assert codes_that_break("subfield-repeated", fields) == not_repeatable


@pytest.mark.parametrize("tag", [tag for tag, field in FIELD_DEFINITIONS.items() if field.defines("c")])
def test_the_shapes_let_the_same_codes_start_a_span(tag):
    fields = {code: field_with(tag, [code, "c"]) for code in CODES}
    assert set(CODES) - codes_that_break("span-start", fields) == FIELD_DEFINITIONS[tag].span_starts


@pytest.mark.parametrize(("rule", "code"), [("span-start", "c"), ("span-table", "z"), ("table-unused", "z")])
@pytest.mark.parametrize("tag", ["085", "683", "686", "765"])
def test_wherever_the_shapes_find_a_misplaced_subfield_the_report_can_mark_it(tag, rule, code):
    fields = [field_with(tag, codes) for codes in itertools.product("abcfiptyz8", repeat=3)]
    assert {marked(finding).fault for finding in findings_of(rule, fields)} == {f"${code}1"}
