"""The hooks for following a run."""

import warnings

from marc2rdf.findings import Finding
from marc2rdf.pipeline.summary import Summary


class Listener:
    """Follows a run. Subclass it and override what you need."""

    def on_finding(self, finding: Finding) -> None:
        """Receive each finding, in input order."""

    def on_progress(self, stage: str, done: int, total: int | None) -> None:
        """Receive the bytes so far in `reading`, `storing` and `sending`, records in `harvesting`, triples in `indexing`."""

    def on_summary(self, summary: Summary) -> None:
        """Receive the counts, from the functions that read records but return something else."""


class WarningListener(Listener):
    """Stands in where no listener and no summary would tell the caller what was wrong with the input."""

    def on_summary(self, summary: Summary) -> None:
        for rule in summary.findings.rules():
            first = summary.findings.examples[rule][0]
            warnings.warn(
                f"{rule} ({summary.findings.counts[rule]:,}): {first.place}: {first.message}", stacklevel=3
            )


def listener_or(default: type[Listener], listener: Listener | None) -> Listener:
    """Stand in for a missing listener. One that is also a list is false while it is empty, but not missing."""
    return default() if listener is None else listener
