"""The hooks for following a run."""

import warnings
from collections.abc import Callable
from typing import ParamSpec

from marc2rdf.errors import blame_listener
from marc2rdf.findings import Finding
from marc2rdf.pipeline.summary import Summary

_Arguments = ParamSpec("_Arguments")


class Listener:
    """Follows a run while it goes on. Subclass it, and override the hooks that you need.

        class Printer(marc2rdf.Listener):
            def on_finding(self, finding):
                print(finding.place, finding.message)

        marc2rdf.convert("records.mrc", "graph.ttl", listener=Printer())

    The hooks are called in the caller's own process. An exception that a hook raises stops the run, and
    reaches the caller as it is.
    """

    def on_finding(self, finding: Finding) -> None:
        """Receive a finding. Findings come in the order of the input."""

    def on_progress(self, stage: str, done: int, total: int | None) -> None:
        """Receive how far a stage has come. `total` is None when the size is not known.

        The stages `reading`, `storing` and `sending` count bytes, `harvesting` counts records, and
        `indexing` counts triples.
        """

    def on_summary(self, summary: Summary) -> None:
        """Receive the counts from a function, such as `query`, that reads records but returns something else."""

    def on_warning(self, message: str) -> None:
        """Receive a warning that belongs to no summary, such as that an option has no effect on a store."""


class WarningListener(Listener):
    """Turns findings into Python warnings, one for each rule.

    It is the default in functions that return no summary, where the caller would otherwise never learn
    that some of the input was faulty.
    """

    def on_summary(self, summary: Summary) -> None:
        for rule in summary.findings.rules():
            count = summary.findings.counts[rule]
            first = summary.findings.examples[rule][0]
            warnings.warn(f"{rule} ({count:,}): {first.place}: {first.message}", stacklevel=3)

    def on_warning(self, message: str) -> None:
        warnings.warn(message, stacklevel=4)


def listener_or(default: type[Listener], listener: Listener | None) -> Listener:
    """Return the caller's listener, or a new one of the default type if there is none."""
    # Not `listener or default()`: a listener that is also a list is false while it is empty.
    return default() if listener is None else listener


def owning_its_errors(hook: Callable[_Arguments, None]) -> Callable[_Arguments, None]:
    """Wrap a listener's hook, so that an exception from it is not taken for a fault of an output or a store."""

    def call(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> None:
        try:
            hook(*arguments, **keywords)
        except Exception as error:
            blame_listener(error)
            raise

    return call
