"""A BIBFRAME work as a brief MARC record, with just the fields that the mapper reads.

    <w1#Work> a bf:Work ; bf:hasInstance <w1#Instance> ; bf:classification [ ... ] .
    <w1#Instance> bf:title [ bf:mainTitle "Trees" ; bf:subtitle "a guide" ] ;
        bf:identifiedBy [ a bf:OclcNumber ; rdf:value "7" ] ;
        bf:electronicLocator <https://purl.fdlp.gov/GPO/gpo1> .

gives

    001 w1
    035 ##$a(OCoLC)7
    086 ...
    245 00$aTrees$ba guide
    856 40$uhttps://purl.fdlp.gov/GPO/gpo1
"""

import re
from collections.abc import Iterator
from urllib.parse import unquote

from marc2rdf.inputs.bibframe.graph import GraphNode
from marc2rdf.inputs.bibframe.numbers import code_of, codes_of, is_cancelled, number_fields
from marc2rdf.inputs.bibframe.works import instances_of, items_of
from marc2rdf.marc.derived import DerivedRecord
from marc2rdf.marc.record import Field
from marc2rdf.rdf.bibframe import LC_ONTOLOGIES
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import BF, DCTERMS, RDF, RDFS, plain

_MONOGRAPH_LEADER = "00000nam a2200000   4500"
_SERIAL_LEADER = "00000nas a2200000   4500"
_SERIAL_ISSUANCE = "serl"
_DELETED = "d"  # In the Library of Congress's list of statuses.
_TAG_BY_IDENTIFIER_TYPE = {BF.Lccn: "010", BF.Isbn: "020", BF.Issn: "022"}
_TITLE_PARTS = ((BF.subtitle, "b"), (BF.partNumber, "n"), (BF.partName, "p"))
_LOCATOR = f"<{LC_ONTOLOGIES}bflc/locator>"
# The year at the start of a date in EDTF, where X is an unknown digit: 1972, 1972-12, 1995/.., 199X.
_YEAR = re.compile(r"\d[\dX]{3}")
_FIELD_008_LENGTH = 40

# The properties whose texts are read. The other literals of a catalogue need not be indexed.
TEXT_PROPERTIES = frozenset(
    [
        *(RDF.value, RDFS.label, DCTERMS.identifier, _LOCATOR, BF.electronicLocator, BF.date),
        *(BF.title, BF.mainTitle, BF.subtitle, BF.partNumber, BF.partName),
        *(BF.classificationPortion, BF.itemPortion, BF.edition, BF.source, BF.status, BF.code, BF.assigner),
    ]
)


def record_of(work: GraphNode, iris: Iris) -> DerivedRecord:
    """Return the record for a work. It has no 086 or 082 if the work has no such number."""
    instances = instances_of(work)
    items = items_of(instances)
    is_serial = BF.Serial in work.types or any(
        code_of(node, BF.issuance) == _SERIAL_ISSUANCE for node in instances
    )
    record = DerivedRecord(_SERIAL_LEADER if is_serial else _MONOGRAPH_LEADER)
    record.work_iri = work.iri
    record.work_label = next((label for label in work.values(RDFS.label) if label.startswith('"')), "")
    record.deleted = any(_DELETED in codes_of(node, BF.status) for node in work.nodes(BF.adminMetadata))
    _add_id(record, work, instances, iris)
    _add_year(record, instances)

    # Earlier versions of the Library of Congress's converter put an 086 on the instance.
    classifications = []
    for node in (work, *instances, *items):
        classifications += node.nodes(BF.classification)
    fields = [
        *_identifier_fields([*instances, work]),
        *number_fields(classifications),
        *_title_fields([*instances[:1], work]),
        *_address_fields(instances + items),
    ]
    for field in fields:
        record.add(field.tag, field.indicators, field.subfields)
    return record


def _add_id(record: DerivedRecord, work: GraphNode, instances: list[GraphNode], iris: Iris) -> None:
    """Add the 001, and the 003 if the catalogue says who assigned the id.

    The best id is the one from which this run's options would make the work's IRI, since that is the id of
    the same work in MARC. Next comes what the catalogue states, and last the end of the IRI.
    """
    assigners = dict.fromkeys(work.texts(DCTERMS.identifier), "")
    for node in (work, *instances):
        assigners |= {local_id: code for local_id, code in _local_ids(node) if local_id not in assigners}
    candidates = [*assigners, *_ids_in_iri(work.iri, iris.base)]
    if not candidates:
        return
    fitting = [candidate for candidate in candidates if iris.work(candidate)[0] == work.iri]
    record_id = (work.texts(DCTERMS.identifier) or fitting or candidates)[0]
    record.add_control("001", record_id)
    if assigners.get(record_id):
        record.add_control("003", assigners[record_id])


def _local_ids(node: GraphNode) -> list[tuple[str, str]]:
    """Return the ids in a node's administrative metadata, each with the code of its assigner."""
    local_ids = []
    for metadata in node.nodes(BF.adminMetadata):
        for identifier in metadata.nodes(BF.identifiedBy):
            local_id = identifier.text(RDF.value).strip()
            if local_id and BF.Local in identifier.types and not is_cancelled(identifier):
                # Only a code as text is a 003. The converter gives LC's IRI wherever a record has no 003.
                codes = [agent.text(BF.code) for agent in identifier.nodes(BF.assigner) if not agent.iri]
                local_ids.append((local_id, min(codes, default="")))
    return sorted(local_ids)


def _ids_in_iri(iri: str, base: str) -> list[str]:
    """Return what may be the id in an IRI: `w1` in `.../w1#Work`, `.../works/w1` or `.../catalogue#w1`."""
    document = iri.removesuffix("#Work").removesuffix("#it").removesuffix("#this").rstrip("/#")
    last_segment = re.split("[/#]", document)[-1]
    below_base = document.removeprefix(base)  # An id may have slashes of its own.
    return [unquote(name) for name in (last_segment, below_base) if name]


def _add_year(record: DerivedRecord, instances: list[GraphNode]) -> None:
    """Add an 008 with the earliest year of publication of the first instance that has one."""
    for instance in instances:
        activities = instance.nodes(BF.provisionActivity)
        publications = [activity for activity in activities if BF.Publication in activity.types]
        dates = [activity.text(BF.date) for activity in publications or activities]
        years = [year[0] for year in map(_YEAR.match, dates) if year]
        if years:
            date_1 = min(years).replace("X", "u")
            record.add_control("008", f"      s{date_1}".ljust(_FIELD_008_LENGTH))
            return


def _identifier_fields(nodes: list[GraphNode]) -> Iterator[Field]:
    """Yield a field for each identifier that is not cancelled. An ISSN is usually on the work."""
    for node in nodes:
        fields = filter(None, map(_identifier_field, node.nodes(BF.identifiedBy)))
        yield from sorted(fields, key=Field.printed)


def _identifier_field(identifier: GraphNode) -> Field | None:
    value = identifier.text(RDF.value)
    if not value or is_cancelled(identifier):
        return None
    for rdf_type in identifier.types:
        if rdf_type in _TAG_BY_IDENTIFIER_TYPE:
            return Field(_TAG_BY_IDENTIFIER_TYPE[rdf_type], "  ", [("a", value)])
    if BF.OclcNumber in identifier.types:
        assigner = "OCoLC"
    elif BF.Local in identifier.types:
        assigner = code_of(identifier, BF.assigner) or code_of(identifier, BF.source)
    else:
        return None
    names_assigner = value.startswith("(") or not assigner
    return Field("035", "  ", [("a", value if names_assigner else f"({assigner}){value}")])


def _title_fields(nodes: list[GraphNode]) -> list[Field]:
    """Return the 245 from the first node that has a title. Only an instance's title has the subtitle."""
    for node in nodes:
        # A variant, key or abbreviated title has a class of its own.
        titles = [title for title in node.nodes(BF.title) if set(title.types) <= {BF.Title}]
        fields = list(filter(None, map(_title_field, titles)))
        fields += [Field("245", "00", [("a", text)]) for text in node.texts(BF.title)]
        if fields:
            return [min(fields, key=Field.printed)]
    return []


def _title_field(title: GraphNode) -> Field | None:
    main_title = title.text(BF.mainTitle)
    if not main_title:
        whole_title = title.text(RDFS.label, RDF.value)
        return Field("245", "00", [("a", whole_title)]) if whole_title else None
    subfields = [("a", main_title)]
    for predicate, code in _TITLE_PARTS:
        subfields += [(code, text) for text in title.texts(predicate)]
    return Field("245", "00", subfields)


def _address_fields(nodes: list[GraphNode]) -> list[Field]:
    """Return an 856 for each address. One that has a note is the value of a blank node."""
    addresses = set()
    for node in nodes:
        addresses.update(node.texts(BF.electronicLocator))
        for locator in node.nodes(BF.electronicLocator):
            values = locator.values(RDF.value) + locator.values(_LOCATOR)
            addresses.update([locator.iri] if locator.iri else map(plain, values))
    return [Field("856", "40", [("u", address)]) for address in sorted(addresses)]
