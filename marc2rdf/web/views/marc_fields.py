"""The section "In MARC": a record's fields as the standard prints them, each with its findings."""

from typing import NamedTuple

from marc2rdf.findings import Finding
from marc2rdf.options import Options
from marc2rdf.rdf.syntaxes import as_ntriples
from marc2rdf.rdf.terms import MC
from marc2rdf.validation.engines import choose_engine
from marc2rdf.validation.locator import Locator
from marc2rdf.validation.validator import Validator
from marc2rdf.web.resources import Resource


class PrintedField(NamedTuple):
    """A field such as `086 0#$aA 1.1:`, cut up so that its subfield codes can be highlighted."""

    node: Resource
    head: str
    """The tag and the indicators: `086 0#`."""
    subfields: list[str]
    """Each subfield's code and value: `aA 1.1:`."""
    findings: list[Finding]


class PrintedRecord(NamedTuple):
    """The fields of a record that the graph keeps whole, and the findings that concern no single field."""

    fields: list[PrintedField]
    findings: list[Finding]


def printed_record(owner: Resource, nodes: list[Resource]) -> PrintedRecord:
    """Return the fields of a work's or a class's record, whose `record_nodes` are `nodes`.

    The store holds no verdicts, so the record is validated here, each time that its page is made.
    """
    if not nodes:
        return PrintedRecord(fields=[], findings=[])
    findings = findings_in(as_ntriples(owner.description()).decode())
    return PrintedRecord(
        fields=[_printed_field(node, findings) for node in nodes if node.text(MC.marc)],
        findings=[finding for finding in findings if finding.field is None],
    )


def findings_in(ntriples: str) -> list[Finding]:
    """Return what the shapes find in the triples of one record."""
    validator = Validator(Options(), engine=choose_engine(None))
    return validator.findings(validator.results(ntriples), Locator(ntriples), "")


def _printed_field(node: Resource, record_findings: list[Finding]) -> PrintedField:
    printed = node.text(MC.marc)
    head, *subfields = printed.split("$")
    # A finding names its field by text, so two identical fields would each show every message twice.
    by_message = {finding.message: finding for finding in record_findings if finding.field == printed}
    return PrintedField(node=node, head=head, subfields=subfields, findings=list(by_message.values()))
