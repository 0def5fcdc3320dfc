"""`python -m tests.release.refresh`: rewrite the generated tables in the docs, and pin new public names."""

from tests.release.generated import SURFACE, surface, with_tables
from tests.support.needs import ROOT


def refresh_docs():
    for page in (ROOT / "docs").glob("*.md"):
        page.write_text(with_tables(page.read_text("utf-8")), "utf-8", newline="\n")


def pin_new_names():
    """Add to `surface.txt`. No line is removed, so a name that has gone still fails the tests."""
    promises = set(SURFACE.read_text("utf-8").splitlines())
    promises.update(surface())
    SURFACE.write_text("".join(f"{promise}\n" for promise in sorted(promises)), "utf-8", newline="\n")


if __name__ == "__main__":
    refresh_docs()
    pin_new_names()
