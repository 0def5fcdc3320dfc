"""The hot path gives what the ordinary mapping gives, byte for byte, or leaves the record to it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marc2rdf import Options
from marc2rdf.inputs.batches import Batch
from marc2rdf.mapping.usual_works import CHECKED_PROPERTIES
from marc2rdf.marc.forms import iso2709
from marc2rdf.pipeline.converter import Converter, mapper_for
from marc2rdf.rdf.ntriples import triples_in
from marc2rdf.rdf.terms import CLASS
from marc2rdf.validation.engines import choose_engine
from marc2rdf.validation.rules import rulebook
from marc2rdf.validation.validator import Validator
from tests.support.records import raw_iso2709

OPTIONS = [
    Options(),
    Options(default_source="sudocs"),
    Options(default_source="ordocs"),
    Options(all_dewey=True, base="https://example.org/record/"),
]

# Usual and unusual contents of each field that the hot path knows, with $ for the delimiter.
CONTENTS = {
    "001": ["123", " ocm00123 ", "a/b c", 'say "1"', "", "é"],
    "003": ["OCoLC", "DE-101", " DLC", "a\\b"],
    "008": ["380101s1938", "800101c19799999", "800101s19uu", "short"],
    "010": ["  $a   85-2 ", "  $z85-3"],
    "016": ["7 $a014238403$2DE-101"],
    "020": ["  $a0-306-40615-2 (pbk.)", "  $anone"],
    "035": [
        "  $a(OCoLC)ocm00123",
        "  $a(OCoLC)5$z(OCoLC)6",
        "  $a(ocolc) 7",
        "  $a(DE-600)1-9",
        "  $alocal",
        "  $z9",
    ],
    "082": ["04$a398.2$223"],
    "085": ["  $b398.2$s09"],
    "086": [
        "0 $aA 13.2:F 76",
        "0 $aA 13.2:F 76$zA 13.2/2:$zb 1.2: c",
        "0 $aI 19.3:950",
        "0 $a94-2:H.RP.862$zXJH:1977",
        "0 $aIN PROCESS",
        "0 $a:",
        "0 $a A 1.1: ",
        '0 $aA 1.1:"1"',
        "0 $zA 1.1:",
        "  $aD 101.20:8",
        "  $aHEU/G 74$2ordocs",
        "1 $aCS 11-202",
    ],
    "245": [
        "10$aSoil survey.",
        "10$aSoil survey :$bOhio /$cby the U.S.",
        "10$aSoil survey$bOhio",
        "10$a Maps in the U.S. $h[map] :$b ",
        '00$a"Quoted" \\ &#x41;',
        "10$aCómo",
        "10$cNobody",
        "1$aOne indicator",
    ],
    "490": ["1 $aBulletin ;$v950"],
    "856": [
        "40$uhttps://example.org/1",
        "42$uhttps://example.org/review",
        "41$3Table of contents$uhttps://example.org/2",
        "4 $zAddress at time of PURL creation$uhttps://example.org/a b#c",
        "4 $zAddress at time of PURL creation",
        "40$uhttps://example.org/1$uhttps://example.org/3",
        "40$uftp://example.org/1",
        "40",
    ],
    "880": ["0 $6086-01$aA 1.1:"],
}
USUAL_FIELDS = [("001", "123"), ("086", "0 $aA 1.1:"), ("245", "10$aA title")]


def frame_of(fields, coding=b"a"):
    return raw_iso2709(
        [(tag.encode(), content.replace("$", "\x1f").encode()) for tag, content in fields], coding
    )


def with_and_without_hot_path(frames, options):
    batch = Batch("records.mrc", "iso2709", None, list(enumerate(frames, 1)))
    converter = Converter(options)
    # A batch that has a variant, even for no record of its own, takes the ordinary way.
    return converter(batch), converter(batch, {0: "none"})


@pytest.mark.parametrize("options", OPTIONS)
def test_each_field_gives_the_same_on_either_way(options):
    frames = []
    for tag, contents in CONTENTS.items():
        others = [field for field in USUAL_FIELDS if field[0] != tag]
        for content in contents:
            frames += [frame_of([(tag, content), *others], coding) for coding in (b"a", b" ")]

    quick, ordinary = with_and_without_hot_path(frames, options)

    assert quick == ordinary
    taken = [frame for frame in frames if mapper_for(options).usual_works.describe(frame)]
    assert len(frames) / 2 < len(taken) < len(frames)


ANY_FIELD = st.sampled_from([(tag, content) for tag, contents in CONTENTS.items() for content in contents])


@settings(max_examples=300)
@given(st.lists(ANY_FIELD, max_size=5), st.sampled_from(OPTIONS))
def test_any_mixture_of_fields_gives_the_same_on_either_way(fields, options):
    quick, ordinary = with_and_without_hot_path([frame_of([*fields, *USUAL_FIELDS])], options)

    assert quick == ordinary


def test_validation_finds_the_same_in_the_fewer_triples_that_the_hot_path_gives_it():
    frames = []
    for number, content in enumerate(
        [*CONTENTS["086"], "0 $aA1.2:F22.", "0 $aA 1.1:5$zA 1.1:5", "0 $aA 1:2:3"]
    ):
        frame = frame_of([("001", f"r{number}"), ("086", content), ("245", "10$aA title")])
        frames.append(frame[:7] + b"s" + frame[8:])  # A serial, which one more rule applies to.
    batch = Batch("records.mrc", "iso2709", None, list(enumerate(frames, 1)))
    validator = Validator(Options(), engine=choose_engine(None))

    quick, ordinary = validator(batch), validator(batch, {0: "none"})

    assert [outcome.findings for outcome in quick] == [outcome.findings for outcome in ordinary]
    assert len({finding.rule for outcome in quick for finding in outcome.findings}) >= 6
    assert len(quick[0].triples) < len(ordinary[0].triples)


def test_validation_gets_every_property_that_a_shape_names():
    frame = frame_of([(tag, CONTENTS[tag][1]) for tag in ("001", "003", "008", "035", "086", "245")])
    (outcome,), _ = with_and_without_hot_path([frame], Options())
    written = {predicate for _, predicate, _ in triples_in(outcome.triples.decode())}
    named = {value for _, _, value in triples_in(rulebook(()).ntriples)}

    # Only `structure-number` names the class, which it does not require.
    assert written & named - set(CHECKED_PROPERTIES) == {CLASS}


@pytest.mark.parametrize("byte", b"\x1e\x1f\x1b\xff09 dsw")
def test_a_record_with_any_byte_changed_gives_the_same_on_either_way(byte):
    frame = frame_of([(tag, CONTENTS[tag][0]) for tag in ("001", "008", "020", "035", "086", "245", "856")])
    frames = [frame[:place] + bytes([byte]) + frame[place + 1 :] for place in range(len(frame))]

    quick, ordinary = with_and_without_hot_path(frames, Options())

    assert quick == ordinary


@pytest.mark.parametrize("name", ["changed_records_202602_1596_utf8.mrc", "nbs_monograph_marc8.mrc"])
def test_nearly_all_real_records_are_usual_and_give_the_same(real_data, name):
    frames = list(iso2709.frames([(real_data / "gpo" / name).read_bytes()]))

    quick, ordinary = with_and_without_hot_path(frames, Options())

    assert quick == ordinary
    taken = [frame for frame in frames if mapper_for(Options()).usual_works.describe(frame)]
    assert len(taken) > 0.9 * len(frames)
