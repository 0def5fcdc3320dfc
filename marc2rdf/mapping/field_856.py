"""856, Electronic Location and Access: which of a record's addresses lead to the document itself.

    856 40$uhttps://purl.fdlp.gov/GPO/gpo1                          the document
    856 41$uhttps://example.org/scan.pdf                            a version of it
    856 4#$uhttps://example.org/1.pdf                               not stated, and taken for the document
    856 42$uhttps://example.org/review                              something related, so left out
    856 41$3Table of contents$uhttps://example.org/contents.html    left out for what $3 says

The field is not kept, and gets no node.
"""

import re

from marc2rdf.marc.record import Field
from marc2rdf.numbers.addresses import web_address

# Second indicators: a related resource, a component part, and a version of a component part.
_NOT_THE_DOCUMENT = "234"
_NOT_STATED = " "
# Materials specified, link text and public note.
_LABEL_CODES = ("3", "y", "z")
# How the label of a link begins if it leads to something about the document. Older records, and the Library of
# Congress's tables of contents, do not show that in the indicator.
_ABOUT_THE_DOCUMENT = re.compile(
    r"""
    \W* (?: (?: view | link[ ]to | click[ ](?:here[ ])?for ) [ ] (?:the[ ])? )?
    (?: table[ ]of[ ]contents | contents | toc | sample[ ]text | excerpt | abstract | finding[ ]aid
      | publisher(?:'s)?[ ](?:description|information) | (?:contributor|author)[ ]biographical
      | book[ ]review | (?:book[ ])?cover | thumbnail
      | inhaltsverzeichnis | inhaltstext | inhaltsangabe | klappentext | leseprobe | rezension | umschlag
      | verlagsinformation | zusätzliche[ ]angaben
      | table[ ]des[ ]matières
    ) \b
    (?! .* (?: full[ -]?text | volltext ) )    # as in "Abstract and full text"
    """,
    re.VERBOSE | re.IGNORECASE,
)
# GPO follows a PURL with a field that has this note, no second indicator, and the address that the PURL led to.
_TARGET_OF_A_PURL = "Address at time of PURL"


def online_copies(fields: list[Field]) -> list[str]:
    """Return the HTTP and HTTPS addresses, among a record's 856s, of the document or of a version of it."""
    addresses = []
    is_document = True
    for field in fields:
        is_document = leads_to_the_document(field, follows_the_document=is_document)
        if is_document:
            for code, value in field.subfields:
                address = web_address(value) if code == "u" else ""
                if address:
                    addresses.append(address)
    return addresses


def leads_to_the_document(field: Field, *, follows_the_document: bool) -> bool:
    """Judge a field by its indicator and its labels. `follows_the_document` is the verdict on the 856 before it."""
    relationship = field.indicators[1]
    if relationship == _NOT_STATED and field.first("z").startswith(_TARGET_OF_A_PURL):
        return follows_the_document  # The target of a PURL is whatever the PURL was.
    if relationship in _NOT_THE_DOCUMENT:
        return False
    return not any(
        code in _LABEL_CODES and _ABOUT_THE_DOCUMENT.match(value) for code, value in field.subfields
    )
