"""Every regular expression matches alike on all the versions of Python that marc2rdf supports.

Before 3.11.5, and so in Debian 12, a possessive group such as `(?:ab?c)*+` may end in the middle of a repeat that has
failed. `(?>ab?c)*+` means the same, and works everywhere. Before 3.12.8, a group that captures inside a possessive one
may raise `SystemError`.
"""

import pickle
import subprocess
import sys
from re import _constants as codes
from re import _parser

import pytest

from tests.support import records

SINGLE_CHARACTERS = (codes.LITERAL, codes.NOT_LITERAL, codes.IN, codes.ANY)
# This imports every module, and also converts, because some patterns are put together only when a record needs them.
LIST_PATTERNS = """
import importlib, pickle, pkgutil, re, sys

patterns = []
compile_pattern = re.compile

def noting(pattern, flags=0):
    if sys._getframe(1).f_globals["__name__"].startswith("marc2rdf"):
        patterns.append((pattern, int(flags)))
    return compile_pattern(pattern, flags)

re.compile = noting
import marc2rdf

for module in pkgutil.walk_packages(marc2rdf.__path__, "marc2rdf."):
    if module.name != "marc2rdf.__main__":
        importlib.import_module(module.name)
marc2rdf.convert(["sample.mrc", "sample.xml"], "out.nt")
pickle.dump(patterns, sys.stdout.buffer)
"""


def items_in(parsed):
    """Yield every item of a parsed pattern, at any depth."""
    if isinstance(parsed, _parser.SubPattern):
        yield from parsed
    if isinstance(parsed, _parser.SubPattern | list | tuple):
        for part in parsed:
            yield from items_in(part)


def is_unsafe(pattern, flags=0):
    for code, arguments in items_in(_parser.parse(pattern, flags)):
        if code is codes.POSSESSIVE_REPEAT:
            _, _, body = arguments
            is_atomic = len(body) == 1 and body[0][0] in (codes.ATOMIC_GROUP, *SINGLE_CHARACTERS)
            captures = any(code is codes.SUBPATTERN and group[0] for code, group in items_in(body))
            if captures or not is_atomic:
                return True
    return False


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [("x|(?:ab?c)*+", True), ("(?>a(b))?+", True), ("(?>ab?c)*+", False), ("[ab]++", False)],
)
def test_an_unsafe_pattern_is_recognised(pattern, expected):
    assert is_unsafe(pattern) == expected


def test_no_pattern_is_unsafe(tmp_path):
    sample = [*records.documents(1), records.record("001 1", "245 10$aNo number")]
    (tmp_path / "sample.mrc").write_bytes(records.iso2709(sample))
    (tmp_path / "sample.xml").write_bytes(records.marcxml(sample))

    patterns = pickle.loads(subprocess.check_output([sys.executable, "-c", LIST_PATTERNS], cwd=tmp_path))

    assert any("datafield" in str(pattern) for pattern, _ in patterns)
    assert [pattern for pattern, flags in patterns if is_unsafe(pattern, flags)] == []
