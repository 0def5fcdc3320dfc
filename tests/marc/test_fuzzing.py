"""Whatever is done to a file, it gives valid triples or a clear message, and never a traceback."""

import bz2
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

RECORDS = [
    record("001 é 1", "082 04$81$a599.09", "085 ##$81$b599$z1$s09", "086 0#$aA 1.1:$zB 2", "245 10$aCafé"),
    record("084 0#$addc$c23", "153 ##$a510$jMathématiques", "683 1#$iPar année", leader=CLASS),
]
TABLE = [["Title", "SuDoc", "Id"], ['"Trees", all', "A 13.2:T 71", 42]]
SOUND_FILES = {
    **{form: write(RECORDS) for form, write in FORMS.items()},
    "csv": as_text(TABLE).encode(),
    "list": b"A 1.2:F 22\nD 1.3:\n",
    "captions": b"Notation;Caption\nT2--43;Germany\n4.6;Networks\n",
    # Without most of the padding at its end, where a mutation would change nothing.
    "tar": tarred(a=iso2709(RECORDS))[:2048],
    "bzip2": bz2.compress(iso2709(RECORDS)),
    "xz": lzma.compress(iso2709(RECORDS)),
}

# What means something in one form or another, and so is likely to upset a reader.
MEANINGFUL_BYTES = b'\0\t\n\r\x1b\x1d\x1e\x1f "#$&,.:;<=>[\\]{|}0a\xa0\xff'
TOKENS = [bytes([byte]) for byte in MEANINGFUL_BYTES] + [b"\\u12", b"&#x", b"null", b"001"]


def mutated(content, chance):
    """Return the content after a few random edits, each of which removes some bytes and inserts others."""
    for _ in range(chance.randint(1, 4)):
        position = chance.randrange(len(content) + 1)
        copy_from = chance.randrange(len(content) + 1)
        token = chance.choice(TOKENS)
        repeated_token = chance.choice(TOKENS) * 3
        copied = content[copy_from : copy_from + 20]
        inserted = chance.choice([b"", token, repeated_token, copied])
        removed_count = chance.choice([0, 1, 1, 9])
        content = content[:position] + inserted + content[position + removed_count :]
    return content


def convert_or_refuse(content):
    """Return "converted" or "refused". Invalid output, or any error but the package's own, fails the test."""
    try:
        result = converted(content, default_scheme="ddc/23")
    except Marc2RdfError:
        return "refused"
    triples = set(pyoxigraph.parse(result.triples, pyoxigraph.RdfFormat.N_TRIPLES))
    assert len(triples) == result.summary.triples
    return "converted"


@pytest.mark.parametrize("name", SOUND_FILES)
def test_a_mutated_file_is_converted_or_refused(name):
    chance = random.Random(name)
    assert convert_or_refuse(SOUND_FILES[name]) == "converted"
    for _ in range(ROUNDS):
        convert_or_refuse(mutated(SOUND_FILES[name], chance))


def test_a_workbook_with_a_mutated_part_is_converted_or_refused():
    # A workbook is a zip file. Its parts are mutated before packing, or only the checksums would be tested.
    chance = random.Random(1)
    with zipfile.ZipFile(io.BytesIO(as_workbook(TABLE))) as workbook:
        parts = {name: workbook.read(name) for name in workbook.namelist()}
    data_parts = [name for name in parts if name.startswith("xl/")]

    outcomes = set()
    for name in chance.choices(data_parts, k=ROUNDS):
        mutated_parts = parts | {name: mutated(parts[name], chance)}
        outcomes.add(convert_or_refuse(zipped(**mutated_parts)))
    assert outcomes == {"converted", "refused"}
