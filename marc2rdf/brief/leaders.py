"""The leaders of brief records. Their encoding level (leader/17) tells a library system that they are not full."""

import gzip
import re
from pathlib import Path

# Level 3 is "abbreviated", and the u says that the rules of description are unknown. The graph does not say
# what kind of material a work is, so every work counts as language material.
BOOK = "00000nam a22000003u 4500"
SERIAL = "00000nas a22000003u 4500"
# Level o is "incomplete".
CLASS = "00000nw  a2200000o  4500"

# ISO 2709 puts a length and an address in place of the zeros.
_ANY_LEADER = re.compile(
    "|".join(leader.replace("00000", "[0-9]{5}") for leader in (BOOK, SERIAL, CLASS)).encode()
)
# Enough to reach the first leader in each of the forms that are written.
_HEAD_BYTES = 160
_GZIP_SIGNATURE = b"\x1f\x8b"


def starts_with_brief_record(path: Path) -> bool:
    """Tell whether the first record in a file, which may be compressed, has one of these leaders."""
    with path.open("rb") as stream:
        head = stream.read(_HEAD_BYTES)
    if head.startswith(_GZIP_SIGNATURE):
        with gzip.open(path) as unpacked:
            head = unpacked.read(_HEAD_BYTES)
    return _ANY_LEADER.search(head) is not None
