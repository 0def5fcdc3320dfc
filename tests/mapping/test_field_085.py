"""085 and 765: steps, components, and the numbers that they build."""

from functools import partial

import pytest

import marc2rdf
from tests.mapping.expected import dewey_number, undated_publication
from tests.support.running import assert_graph, lines, mapped, values

number = partial(dewey_number, owner="1#Work", edition="22")
DEWEY = "084 0#$addc$c23"


def part(position, digits, role, component=None):
    """Return the Turtle of one part of the record's first synthesis."""
    link_to_component = f"dcterms:source <1#{component}>" if component else ""
    return f"""
        <1#synthesis-1-part{position}> mc:about <1#Work> ; prov:wasDerivedFrom <1#synthesis-1> ;
            mc:position {position} ; mc:partRole "{role}" ; rdf:value "{digits}" ; dcterms:isPartOf <1#082-1-a1> ;
            {link_to_component} .
    """


def test_steps_have_an_order_results_and_parts():
    first = "085 ##$81.1$b346.046$a346.046$r333$s95"
    second = "085 ##$81.2$b346.04695$v01$w333.7$c333.9$f0$t16$u346.04695016"
    assert_graph(
        mapped("001 1", "082 00$81$a346/.04695016$222", first, second),
        f"""
        {part(1, "346046", "base", "085-1-b1")} {part(2, "95", "added", "085-1-s1")}
        {part(3, "0", "joining")} {part(4, "16", "added", "085-2-t1")}
        <1#Work> a bf:Work ; dcterms:identifier "1" ; bf:classification <1#082-1-a1> .
        {undated_publication("1")}
        <1#synthesis-1> a mc:Synthesis ; mc:about <1#Work> ; mc:analyses <1#082-1-a1> ; mc:step <1#085-1>, <1#085-2> ;
            mc:component <1#085-1-b1>, <1#085-1-s1>, <1#085-2-t1> .
        <1#085-1> a mc:SynthesisStep ; mc:about <1#Work> ; mc:marc "{first}" ; mc:position 1 ; mc:nextStep <1#085-2> ;
            mc:fieldLink "1.1" ; mc:linkNumber 1 ; mc:sequence 1 ; mc:base <1#085-1-b1> ;
            mc:instructionsAt <1#085-1-a1> ; mc:root "333" ; mc:addedDigits "95" ; mc:addedFrom <1#085-1-s1> ;
            mc:result "346.04695" .
        <1#085-2> a mc:SynthesisStep ; mc:about <1#Work> ; mc:marc "{second}" ; mc:position 2 ;
            mc:fieldLink "1.2" ; mc:linkNumber 1 ; mc:sequence 2 ; mc:base <1#085-2-b1> ;
            mc:instructionsInAddTable <1#085-2-v1> ; mc:addTableAt <1#085-2-w1> ; mc:facet "0" ; mc:addedDigits "16" ;
            mc:addedFromAddTable <1#085-2-t1> ; mc:analysedNumber <1#085-2-u1> ; mc:result "346.04695016" .
        {number("1#082-1-a1", label="346.04695016")}
        {number("1#085-1-b1", label="346.046")}
        {number("1#085-1-a1", label="346.046")}
        {number("1#085-1-s1", label="333.95")}
        {number("1#085-2-b1", label="346.04695")}
        {number("1#085-2-v1", label="333.7-333.9:01", start="01", more='bf:tableSeq "1"')}
        {number("1#085-2-w1", label="333.7-333.9", start="333.7", more='bf:spanEnd "333.9"')}
        {number("1#085-2-t1", label="333.7-333.9:16", start="16", more='bf:tableSeq "1"')}
        {number("1#085-2-u1", label="346.04695016")}
        """,
    )


def test_components_have_no_order_and_no_result():
    german = partial(number, edition="22-ger")
    assert_graph(
        mapped("001 1", "082 04$82$a362.60943$222/ger", "085 ##$82$b362.6", "085 ##$82$z2$s43"),
        f"""
        {part(1, "3626", "base", "085-1-b1")} {part(2, "09", "joining")} {part(3, "43", "added", "085-2-s1")}
        <1#Work> a bf:Work ; dcterms:identifier "1" ; bf:classification <1#082-1-a1> .
        {undated_publication("1")}
        <1#synthesis-1> a mc:Synthesis ; mc:about <1#Work> ; mc:analyses <1#082-1-a1> ;
            mc:componentField <1#085-1>, <1#085-2> ; mc:component <1#085-1-b1>, <1#085-2-s1> .
        <1#085-1> a mc:SynthesisComponent ; mc:about <1#Work> ; mc:marc "085 ##$82$b362.6" ;
            mc:fieldLink "2" ; mc:linkNumber 2 ; mc:base <1#085-1-b1> .
        <1#085-2> a mc:SynthesisComponent ; mc:about <1#Work> ; mc:marc "085 ##$82$z2$s43" ;
            mc:fieldLink "2" ; mc:linkNumber 2 ; mc:addedDigits "43" ; mc:addedFrom <1#085-2-s1> .
        {german("1#082-1-a1", label="362.60943")}
        {german("1#085-1-b1", label="362.6")}
        {german("1#085-2-s1", label="T2--43", start="43", more='bf:table "2"')}
        """,
    )


@pytest.mark.parametrize(
    ("subfields", "label"),
    [
        pytest.param("$r2$s8", "280", id="filled out"),
        pytest.param("$z5$r9$s31", "T5--931", id="in a table"),
        pytest.param("$z1$a011$r003$s3", "003.3", id="the table of another number"),
        pytest.param("$r333.7$s.5", "333.75", id="with points"),
        pytest.param("$w820.1$c828$y4$t1", "820.1-828:4;1", id="the add table at $w"),
        pytest.param("$a616.1$c616.9$t06", "616.1-616.9:06", id="the add table at $a"),
    ],
)
def test_added_digits_are_completed_to_the_number_they_come_from(subfields, label):
    graph = mapped("001 1", f"085 ##$b100{subfields}")
    from_schedules_or_tables = values(graph, "mc:addedFrom", "rdfs:label")
    from_add_tables = values(graph, "mc:addedFromAddTable", "rdfs:label")
    assert from_schedules_or_tables + from_add_tables == [label]


def test_a_root_serves_each_of_its_digits():
    graph = mapped("001 1", "085 ##$b338.17$r633$s1$s2$z2$s4")
    assert values(graph, "mc:addedFrom", "rdfs:label") == ["633.1", "633.2", "T2--4"]


def test_an_add_table_that_is_found_nowhere_names_no_class():
    assert values(mapped("001 1", "085 ##$b616.994$t06"), "mc:class") == ["class/ddc/616.994"]


# The fields of a record, and its steps, each written as "number analysed: position result".
BUILDS = {
    "filler zeros dropped": (["082 04$a503", "085 ##$b500$z1$s03"], ["503: 1 503"]),
    "filler zeros kept": (["082 04$a330.011", "085 ##$b330$z1$s011"], ["330.011: 1 330.011"]),
    "no evidence": (["085 ##$b500$z1$s03"], ["None: 1 500.03"]),
    "the next base decides": (
        ["085 ##$81.1$b500$z1$s09", "085 ##$81.2$b509$z2$s4"],
        ["None: 1 509", "None: 2 509.4"],
    ),
    "1.10 follows 1.9": (
        ["082 04$81$a599.094", "085 ##$81.10$b599.09$z2$s4", "085 ##$81.9$b599$z1$s09"],
        ["599.094: 1 599.09", "599.094: 2 599.094"],
    ),
    "a provenance link joins nothing": (
        ["082 04$81\\p$a100", "083 0#$82$a599.09", "085 ##$81\\p$82.1$b599$z1$s09"],
        ["599.09: 1 599.09"],
    ),
    "the number that is built, of several": (
        ["082 04$a100", "083 0#$a599.09", "085 ##$b599$z1$s09"],
        ["599.09: 1 599.09"],
    ),
    "a step shared by two numbers": (
        [
            "082 04$81$a599.094",
            "083 0#$82$a599.095",
            "085 ##$81.1$82.1$b599$z1$s09",
            "085 ##$81.2$b599.09$z2$s4",
            "085 ##$82.2$b599.09$z2$s5",
        ],
        ["599.094: 1 599.09", "599.094: 2 599.094", "599.095: 1 599.09", "599.095: 2 599.095"],
    ),
    "765, last step first": (
        [
            DEWEY,
            "153 ##$a539.60113",
            "765 0#$b539.6011$r003$s3$u539.60113",
            "765 0#$b539.6$z1$s011$u539.6011",
        ],
        ["539.60113: 1 539.6011", "539.60113: 2 539.60113"],
    ),
    "765 with the final number in every $u": (
        [
            DEWEY,
            "153 ##$a599",
            "765 1#$b599.09$z2$s4$u599.094",
            "765 1#$b599$z1$s09$u599.094",
            "765 1#$b599$z1$s03$u599.03",
        ],
        ["599.03: 1 599.03", "599.094: 1 599.09", "599.094: 2 599.094"],
    ),
    "765 in a table": ([DEWEY, "153 ##$z1$a093", "765 0#$z1$b09$z2$s3"], ["T1--093: 1 T1--093"]),
    "765 outside Dewey": (["084 0#$audc", "153 ##$a94(450)", "765 0#$b94$s(450)"], ["94(450): 1 None"]),
}


@pytest.mark.parametrize(("fields", "steps"), BUILDS.values(), ids=BUILDS)
def test_steps_are_grouped_ordered_and_worked_out(fields, steps):
    answer = marc2rdf.query("number-building", lines("001 1", *fields))
    assert ["{number}: {position} {result}".format(**row) for row in answer] == steps


def test_dewey_numbers_convert_only_beside_an_085():
    assert values(mapped("001 1", "082 04$a599", "086 0#$aA 1:"), "bf:classification") == ["1#086-1-a1"]


def test_arithmetic_orders_steps_if_one_lacks_a_sequence_number():
    graph = mapped("001 1", "085 ##$81.2$b599.09$z2$s94", "085 ##$81$b599$z1$s09")
    assert values(graph, "mc:nextStep", "mc:result") == ["599.0994"]


def test_without_084_the_analysed_number_is_dewey_as_the_result_is():
    graph = mapped("153 ##$z2$a9409", "765 0#$z2$b94$z1$s09")
    assert values(graph, "mc:analyses", "rdfs:label") == ["T2--9409"]
    assert values(graph, "mc:result") == ["T2--9409"]
