"""The hot path gives what the ordinary mapping gives, byte for byte, or leaves the record to it."""

from xml.sax.saxutils import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marc2rdf import Options
from marc2rdf.inputs.batches import Batch
from marc2rdf.marc.forms import form_named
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
    "020": ["  $a0-306-40615-2 (pbk.)", "  $anone", "  $a0306406152$a0306406152$z1"],
    "022": ["0 $a0364-100x"],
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
        "0 $aI 19.3:1937",
        "0 $aXJH:117-1",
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
        "10$aMaps.$nPart 1,$pOhio$h[map] :$bsoils /$cby the staff.",
        "10$aMaps$h[map]$bsoils",
        "10$aMaps $h[map] [copy].",
        "10$a$h[map] :$bsoils",
        "10$aA <b>, \"c\"> & &amp; 'd'",
        "10$aTwo\nlines",
    ],
    "490": ["1 $aBulletin ;$v950", "1 $aBulletin ;$vno. 1937"],
    "856": [
        "40$uhttps://example.org/1",
        "42$uhttps://example.org/review",
        "41$3Table of contents$uhttps://example.org/2",
        "4 $zAddress at time of PURL creation$uhttps://example.org/a b#c",
        "4 $zAddress at time of PURL creation",
        "40$uhttps://example.org/1$uhttps://example.org/3",
        "40$uhttps://example.org/?a=1&b=2",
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


def xml_frame_of(fields, prefix="", blanks="", tag_first=True, encoding="utf-8"):
    elements = [f"<{prefix}leader>00000nam a2200000 a 4500</{prefix}leader>"]
    for tag, content in fields:
        if tag < "010":
            elements.append(f'<{prefix}controlfield tag="{tag}">{escape(content)}</{prefix}controlfield>')
            continue
        indicators, *subfields = content.split("$")
        attributes = [f'tag="{tag}"', f'ind1="{indicators[:1]}" ind2="{indicators[1:]}"']
        elements.append(f"<{prefix}datafield {' '.join(attributes if tag_first else attributes[::-1])}>")
        elements += [
            f'<{prefix}subfield code="{part[0]}">{escape(part[1:])}</{prefix}subfield>' for part in subfields
        ]
        elements.append(f"</{prefix}datafield>")
    xml = blanks.join([f'<{prefix}record type="Bibliographic">', *elements, f"</{prefix}record>"])
    return xml.encode(encoding, "xmlcharrefreplace")


# The form, and a way to write a record in it.
WRITERS = [
    ("iso2709", frame_of),
    ("iso2709", lambda fields: frame_of(fields, coding=b" ")),
    ("marcxml", xml_frame_of),
    ("marcxml", lambda fields: xml_frame_of(fields, prefix="marc:", blanks="\r\n  ")),
    ("marcxml", lambda fields: xml_frame_of(fields, tag_first=False, encoding="ascii")),
]


def batch_of(frames, form="iso2709"):
    return Batch("records", form, None, list(enumerate(frames, 1)))


def with_and_without_hot_path(batch, converter):
    # A batch that has a variant, even for no record of its own, takes the ordinary way.
    return converter(batch), converter(batch, {0: "none"})


def share_of_usual_records(batch, options):
    hot_path = mapper_for(options).usual_works(
        batch.form, Converter(options).reading(batch), only_checked=False
    )
    works = hot_path.describe([frame for _, frame in batch.frames])
    return 1 - works.count(None) / len(works)


@pytest.mark.parametrize(("form", "write"), WRITERS)
@pytest.mark.parametrize("options", OPTIONS)
def test_each_field_gives_the_same_on_either_way(options, form, write):
    frames = []
    for tag, contents in CONTENTS.items():
        others = [field for field in USUAL_FIELDS if field[0] != tag]
        frames += [write([(tag, content), *others]) for content in contents]
    batch = batch_of(frames, form)

    quick, ordinary = with_and_without_hot_path(batch, Converter(options))

    assert quick == ordinary
    assert 0.5 < share_of_usual_records(batch, options) < 1


ANY_FIELD = st.sampled_from([(tag, content) for tag, contents in CONTENTS.items() for content in contents])


@settings(max_examples=400)
@given(st.lists(ANY_FIELD, max_size=5), st.sampled_from(OPTIONS), st.sampled_from(WRITERS))
def test_any_mixture_of_fields_gives_the_same_on_either_way(fields, options, writer):
    form, write = writer
    missing_fields = [field for field in USUAL_FIELDS if field[0] not in dict(fields)]

    quick, ordinary = with_and_without_hot_path(
        batch_of([write(fields + missing_fields)], form), Converter(options)
    )

    assert quick == ordinary


@pytest.mark.parametrize(("form", "write"), WRITERS)
def test_a_number_in_a_series_is_told_from_a_year_on_either_way(form, write):
    fields = [("001", "1"), ("008", "380101s1938"), ("086", "0 $aI 19.3:1937")]
    batch = batch_of([write(fields), write([*fields, ("490", "1 $aBulletin ;$vno. 1937")])], form)

    quick, ordinary = with_and_without_hot_path(batch, Converter(Options()))

    assert quick == ordinary
    assert b" 0 11937 0 " in quick[0].triples
    assert b" 0 3e1937 0 " in quick[1].triples
    assert share_of_usual_records(batch, Options()) == 1


def test_validation_finds_the_same_in_the_fewer_triples_that_the_hot_path_gives_it():
    frames = []
    for number, content in enumerate(
        [*CONTENTS["086"], "0 $aA1.2:F22.", "0 $aA 1.1:5$zA 1.1:5", "0 $aA 1:2:3"]
    ):
        frame = frame_of([("001", f"r{number}"), ("086", content), ("245", "10$aA title")])
        frames.append(frame[:7] + b"s" + frame[8:])  # A serial, which one more rule applies to.

    quick, ordinary = with_and_without_hot_path(
        batch_of(frames), Validator(Options(), engine=choose_engine(None))
    )

    assert [outcome.findings for outcome in quick] == [outcome.findings for outcome in ordinary]
    assert len({finding.rule for outcome in quick for finding in outcome.findings}) >= 6
    assert len(quick[0].triples) < len(ordinary[0].triples)


@pytest.mark.parametrize("field_086", CONTENTS["086"][:2])
def test_validation_gets_every_property_that_a_shape_names(field_086):
    others = [(tag, CONTENTS[tag][0]) for tag in ("001", "003", "008", "020", "035", "245", "856")]
    frame = frame_of([*others, ("086", field_086)])
    validator = Validator(Options(), engine=choose_engine(None))

    (checked,), (whole,) = with_and_without_hot_path(batch_of([frame]), validator)

    left_out = predicates_in(whole.triples) - predicates_in(checked.triples)
    named = {value for _, _, value in triples_in(rulebook(()).ntriples)}
    # Only `structure-number` names the class, which it does not require.
    assert left_out & named == {CLASS}


def predicates_in(ntriples):
    return {predicate for _, predicate, _ in triples_in(ntriples.decode())}


FIELDS_TO_DAMAGE = [
    (tag, CONTENTS[tag][0]) for tag in ("001", "003", "008", "020", "035", "082", "086", "245", "490", "856")
]


@pytest.mark.parametrize("byte", b"\x1d\x1e\x1f\x1b\xff0159 dsw")
def test_iso2709_with_any_byte_changed_gives_the_same_on_either_way(byte):
    frame = frame_of(FIELDS_TO_DAMAGE)
    frames = [frame[:place] + bytes([byte]) + frame[place + 1 :] for place in range(len(frame))]

    quick, ordinary = with_and_without_hot_path(batch_of(frames), Converter(Options()))

    assert quick == ordinary


@pytest.mark.parametrize(
    "stray",
    [
        b"",
        b"<",
        b">",
        b"&",
        b'"',
        b"0",
        b" ",
        b"\n",
        b"\x1e",
        b"\x01",
        b"\xff",
        b"]]>",
        b"&#65;",
        b"&#xD800;",
        b"&x;",
    ],
)
def test_marcxml_with_anything_in_the_place_of_a_byte_gives_the_same_on_either_way(stray):
    frame = xml_frame_of(FIELDS_TO_DAMAGE)
    frames = [frame[:place] + stray + frame[place + 1 :] for place in range(len(frame))]

    quick, ordinary = with_and_without_hot_path(batch_of(frames, "marcxml"), Converter(Options()))

    assert quick == ordinary


@pytest.mark.parametrize(
    ("name", "form"),
    [
        ("changed_records_202602_1596_utf8.mrc", "iso2709"),
        ("nbs_monograph_marc8.mrc", "iso2709"),
        ("nbs_monograph.xml", "marcxml"),
    ],
)
def test_nearly_all_real_records_are_usual_and_give_the_same(real_data, name, form):
    batch = batch_of(form_named(form).frames([(real_data / "gpo" / name).read_bytes()]), form)

    quick, ordinary = with_and_without_hot_path(batch, Converter(Options()))

    assert quick == ordinary
    assert share_of_usual_records(batch, Options()) > 0.9
