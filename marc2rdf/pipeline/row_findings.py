"""Findings about the rows of a sheet, in a sheet's terms.

A row is checked as the MARC record that it stands for, by the same rules. But whoever made the sheet has never
seen that record, so its tags and indicators would tell her nothing. A rule whose message names them has another
wording here.
"""

import dataclasses

from marc2rdf.findings import Finding
from marc2rdf.pipeline.converter import Outcome

ROW_MESSAGES = {
    "source-missing": {
        "en": "The call number does not look like a SuDoc number. If it is one, correct it in the sheet.",
        "fr": "La cote ne ressemble pas à un indice SuDoc. Si c'en est un, il faut la corriger dans le tableau.",
    },
    "final-period": {
        "en": "The call number ends in a digit and a period. Remove the period.",
        "fr": "La cote se termine par un chiffre et un point. Il faut supprimer le point.",
    },
    "subfield-empty": {
        "en": "The cell has nothing in it that can be read.",
        "fr": "La cellule ne contient rien de lisible.",
    },
}


def reword_for_rows(outcomes: list[Outcome], language: str) -> None:
    """Put the findings of a sheet's batch into the sheet's terms, in place."""
    for outcome in outcomes:
        outcome.findings[:] = [about_row(finding, language) for finding in outcome.findings]


def about_row(finding: Finding, language: str) -> Finding:
    """Return a finding about a record as a finding about the row that the record was made from."""
    message = ROW_MESSAGES.get(finding.rule, {}).get(language, finding.message)
    # An 086 must name its scheme, but a list may have numbers of any scheme.
    severity = "warning" if finding.rule == "source-missing" else finding.severity
    return dataclasses.replace(finding, message=message, severity=severity, is_row=True)
