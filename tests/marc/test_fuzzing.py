"""Whatever is done to a file, it gives records or a clear message."""

import bz2
import contextlib
import io
import lzma
import random
import zipfile

import pyoxigraph
import pytest

from marc2rdf import Marc2RdfError
from tests.support.files import as_text, as_workbook, tarred, zipped
from tests.support.records import CLASS, FORMS, iso2709, record
from tests.support.running import converted

ROUNDS = 100
SAMPLE = [
    record("001 é 1", "082 04$81$a599.09", "085 ##$81$b599$z1$s09", "086 0#$aA 1.1:$zB 2", "245 10$aCafé"),
    record("084 0#$addc$c23", "153 ##$a510$jMathématiques", "683 1#$iPar année", leader=CLASS),
]
TABLE = [["Title", "SuDoc", "Id"], ['"Trees", all', "A 13.2:T 71", 42]]
PIECES = [
    *(bytes([each]) for each in b'\0\t\n\r\x1b\x1d\x1e\x1f "#$&,.:;<=>[\\]{|}0a\xa0\xff'),
    b"\\u12",
    b"&#x",
    b"null",
    b"001",
]
SEEDS = {name: write(SAMPLE) for name, write in FORMS.items()} | {
    "csv": as_text(TABLE).encode(),
    "list": b"A 1.2:F 22\nD 1.3:\n",
    "captions": b"Notation;Caption\nT2--43;Germany\n4.6;Networks\n",
    "tar": tarred(a=iso2709(SAMPLE))[:2048],
    "bzip2": bz2.compress(iso2709(SAMPLE)),
    "xz": lzma.compress(iso2709(SAMPLE)),
}


def mutated(content, chance):
    for _ in range(chance.randint(1, 4)):
        at, other = chance.randrange(len(content) + 1), chance.randrange(len(content) + 1)
        piece = chance.choice(
            [b"", chance.choice(PIECES), chance.choice(PIECES) * 3, content[other : other + 20]]
        )
        content = content[:at] + piece + content[at + chance.choice([0, 1, 1, 9]) :]
    return content


def read(content):
    """Give whether the content had records. Any error but the package's own fails the test."""
    with contextlib.suppress(Marc2RdfError):
        result = converted(content, default_scheme="ddc/23")
        assert (
            len(set(pyoxigraph.parse(result.triples, pyoxigraph.RdfFormat.N_TRIPLES)))
            == result.summary.triples
        )
        return True
    return False


@pytest.mark.parametrize("form", SEEDS)
def test_a_mutated_file(form):
    chance = random.Random(form)
    assert read(SEEDS[form])
    for _ in range(ROUNDS):
        read(mutated(SEEDS[form], chance))


def test_a_workbook_with_a_mutated_part():
    chance, original = random.Random(1), zipfile.ZipFile(io.BytesIO(as_workbook(TABLE)))
    parts = {name: original.read(name) for name in original.namelist()}
    victims = chance.choices([name for name in parts if name.startswith("xl/")], k=ROUNDS)
    assert {read(zipped(**parts | {name: mutated(parts[name], chance)})) for name in victims} == {True, False}
