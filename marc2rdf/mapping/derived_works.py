"""What sets a work from a BIBFRAME catalogue apart. Its fields are mapped as those of any MARC record are.

<https://catalogue.example/w1#Work> mc:derivedFrom "BIBFRAME" ; bf:classification <w1#086-1-a1> .
<w1#086-1> mc:marc "086 0#$aA 13.2:T 71" ; mc:derivedFrom "BIBFRAME" .
"""

import hashlib

from marc2rdf.mapping.description import Description
from marc2rdf.marc.derived import DerivedRecord
from marc2rdf.rdf.bibframe import FROM_BIBFRAME
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import MC, RDFS

_VARIANT_DIGITS = 16


def work_iris(iris: Iris, record: DerivedRecord, record_id: str, variant: str = "") -> tuple[str, str]:
    """Return the work's own IRI and a document IRI for its nodes, as `Iris.work` does for a MARC record.

    The nodes are always under the base. Where the options would give this id to some other IRI, they get a
    variant made from the work's IRI, so that they cannot merge with the nodes of another work with the same id.
    """
    usual_iri, _ = iris.work(record_id)
    if record.work_iri in ("", usual_iri):
        return iris.work(record_id, variant)
    own_iri = record.work_iri
    if variant:
        address, hash_sign, fragment = own_iri.partition("#")
        own_iri = f"{address};{variant}{hash_sign}{fragment}"
    _, document = iris.work(record_id, hashlib.sha256(own_iri.encode()).hexdigest()[:_VARIANT_DIGITS])
    return own_iri, document


def describe(description: Description, record: DerivedRecord) -> None:
    """Mark a mapped work and its 086s as derived."""
    work = description.owner
    work.add(MC.derivedFrom, FROM_BIBFRAME)
    for name, _ in description.named_fields("086"):
        description.node(name).add(MC.derivedFrom, FROM_BIBFRAME)
    # Beside the catalogue, a second label would give each of the work's numbers two rows in an answer.
    if record.work_label:
        description.remove(work, RDFS.label)
        work.add(RDFS.label, record.work_label)
