"""When a report may recommend `fix`.

`validate` reads RDF, and `fix` does not: it takes MARC in any form, and sheets. A finding in RDF may still
have a suggestion, but someone must make that change in the catalogue that the RDF came from.
"""

import os
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from marc2rdf.findings import Tally
from marc2rdf.wording import printable


class FixAdvice(NamedTuple):
    """What `fix` can do about the findings of a report."""

    mendable: Counter[str]
    """By rule, the findings that `fix` would mend."""
    paths: list[str]
    """The files and folders to name in the command. Empty if the records came from a stream."""


@dataclass
class FixAdviser:
    """Learns during a validation which inputs `fix` could take, and then gives the advice."""

    named_paths: list[str]
    """The files and folders that the user named."""
    marc_files: set[str] = field(default_factory=set)
    """The files, members of archives and sheets that have given records, named as findings name them."""
    rdf_findings: Tally = field(default_factory=Tally)
    """The findings in RDF inputs."""

    def advice(self, all_findings: Tally) -> FixAdvice | None:
        """Return the advice, or None if no finding is in an input that `fix` takes."""
        findings_outside_rdf = all_findings.counts - self.rdf_findings.counts
        if not (self.marc_files and findings_outside_rdf):
            return None
        return FixAdvice(
            mendable=all_findings.mendable - self.rdf_findings.mendable,
            paths=self._paths_with_marc(),
        )

    def _paths_with_marc(self) -> list[str]:
        """Return the named paths that gave records.

        `fix` passes over the RDF in a folder or archive that also has MARC, and refuses a path that has none.
        """
        holders = set()
        for file in map(_absolute, self.marc_files):
            # The member of an archive, or a sheet, is named like a file in a folder: "a.zip/b.mrc".
            holders.update([file, *file.parents])
        return [path for path in self.named_paths if _absolute(printable(path)) in holders]


def _absolute(path: str) -> Path:
    # `Path.absolute` would keep "..", and `Path.resolve` would follow a link out of its folder.
    return Path(os.path.abspath(path))  # noqa: PTH100
