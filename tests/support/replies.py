"""Small replies of OAI-PMH and SRU, as a user might have saved them."""

from tests.support.records import xml_record


def oai(*items, request=""):
    """Return a ListRecords reply that holds the XML `items`. `request` is the attributes of its request element."""
    listing = f"<ListRecords>{''.join(items)}</ListRecords>"
    return f"<OAI-PMH><request {request}>x</request>{listing}</OAI-PMH>".encode()


def harvested(record, identifier=None):
    """Return an item for `oai`: a pymarc record, or XML text, under a header that defaults to oai:x:<001>."""
    identifier = identifier or f"oai:x:{record['001'].data}"
    xml = record if isinstance(record, str) else xml_record(record)
    return (
        f"<record><header><identifier>{identifier}</identifier></header><metadata>{xml}</metadata></record>"
    )


def deleted(identifier):
    """Return an item for `oai` that announces a deletion."""
    return f'<record><header status="deleted"><identifier>{identifier}</identifier></header></record>'


def sru(records, total, start=None, following=None, after=""):
    """Return an SRU reply. `start` numbers the records, `following` is the next position, and `after` is more XML."""
    items = ""
    for offset, record in enumerate(records):
        position = None if start is None else start + offset
        content = _sru_element("recordData", xml_record(record)) + _sru_element("recordPosition", position)
        items += _sru_element("record", content)
    body = (
        _sru_element("numberOfRecords", total)
        + _sru_element("records", items)
        + _sru_element("nextRecordPosition", following)
    )
    return f"<s:searchRetrieveResponse xmlns:s='urn:s'>{body}{after}</s:searchRetrieveResponse>".encode()


def _sru_element(name, value):
    return "" if value is None else f"<s:{name}>{value}</s:{name}>"
