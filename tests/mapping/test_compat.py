"""The IRIs of duplicate records, which hold a digest of their triples, must never move."""

import re

import pytest

from marc2rdf import Options
from marc2rdf.mapping.description import Description, typed
from marc2rdf.marc.record import Record
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import BF, RDFS, text
from tests.support.running import converted, lines

ITALIAN_CLASS = ("084 8#$addc$c20$eita", "153 ##$a599.09")

# Each digest is the one that version 1.0 gave, unless a comment says otherwise. Never change one.
RELEASED_DIGESTS = {
    "SuDoc numbers": (
        "b69282347e86a8c8",
        [
            "LDR 00000nas a2200000 a 4500",
            "086 0#$6880-01$aA 1.1:$zA1.1/3:984$0(DLC)n 1",
            "245 10$aYearbook /$cStaff.",
            "880 ##$6086-01$aЖ 74",
        ],
    ),
    "another scheme": ("3a9848d5c537e6d3", ["086 ##$aHEU/G74$2ordocs"]),
    "a corrected sort key": ("0dea3dba897f52f6", ["008 380101s1938", "086 0#$aI 19.3:950"]),
    "steps": (
        "94a9a5b0f19adf89",
        ["082 04$81$a599.094$223", "085 ##$81.1$b599$z1$s09", "085 ##$81.2$b599.09$z2$s4"],
    ),
    "a displaced component": (
        "8aa1c667d0dddfbd",
        ["082 04$82$a599.0994$222/ger", "085 ##$82$b599", "085 ##$82$z2$s43"],
    ),
    "a class with every kind of note": (
        "ad9bc3b9101150b1",
        [
            "008 960101baebaaaa",
            "084 8#$addc$bDewey$c20$eita",
            "153 ##$a599.09$jMammiferi",
            "680 0#$iY$tZ",
            "683 2#$iUsare$a229.22$p253",
            "686 1#$b599",
            "750 #7$aX$0(DE-588)4-5",
            "765 0#$b599$z1$s09",
        ],
    ),
    "pairings": ("c367502c5acf53cb", [*ITALIAN_CLASS, "686 3#$tX$b591$tY$b592"]),
    # This digest is version 1.1's.
    "pairings with and without a topic": ("0a8648eafa8cb186", [*ITALIAN_CLASS, "686 3#$b591$tY$b592"]),
}


@pytest.mark.parametrize(("digest", "fields"), RELEASED_DIGESTS.values(), ids=RELEASED_DIGESTS)
def test_a_duplicate_keeps_the_iri_that_earlier_releases_gave_it(digest, fields):
    is_class = any(field.startswith("153") for field in fields)
    original = lines("001 1", *ITALIAN_CLASS) if is_class else lines("001 1", "086 0#$aZ 1:")
    # A leader must be the first line.
    duplicate = lines(*fields, "001 1") if fields[0].startswith("LDR") else lines("001 1", *fields)

    triples = converted(original + duplicate).triples.decode()

    digests = set(re.findall(";([0-9a-f]{16})", triples))
    assert digests == {digest}, "add or change triples only after `Description.take_digest`"


@pytest.fixture
def description():
    """A work with a label, whose digest has been taken."""
    description = Description(Record(), Iris(Options()), "urn:work", "urn:record")
    description.owner.add_text(RDFS.label, "Old")
    description.take_digest()
    return description


@pytest.mark.parametrize(
    ("change", "written"),
    [
        pytest.param(lambda work: work.owner.add_text(RDFS.comment, "New"), b'"New"', id="a triple"),
        pytest.param(lambda work: work.node("new", typed(BF.Identifier)), b"<urn:record#new>", id="a node"),
        pytest.param(lambda work: work.replace(work.owner, RDFS.label, text("New")), b'"New"', id="a value"),
    ],
)
def test_a_change_after_the_digest_is_written_and_leaves_the_digest_alone(description, change, written):
    _, _, digest_before = description.ntriples()

    change(description)

    triples, count, digest = description.ntriples()
    assert written in triples
    assert count == triples.count(b"\n")
    assert digest == digest_before
