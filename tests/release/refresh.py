"""Rewrite the tables in the docs, and pin new public names. No pinned name is ever removed."""

from tests.release.generated import SURFACE, surface, with_tables
from tests.support.needs import ROOT

if __name__ == "__main__":
    for page in (ROOT / "docs").glob("*.md"):
        page.write_text(with_tables(page.read_text("utf-8")), "utf-8", newline="\n")
    pinned = SURFACE.read_text("utf-8").splitlines()
    SURFACE.write_text("".join(f"{line}\n" for line in sorted({*pinned, *surface()})), "utf-8", newline="\n")
