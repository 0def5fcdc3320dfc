"""Saved replies of OAI-PMH and SRU."""

from tests.support.records import xml_record


def oai(*items, request=""):
    return f"<OAI-PMH><request {request}>x</request><ListRecords>{''.join(items)}</ListRecords></OAI-PMH>".encode()


def harvested(record, identifier=None):
    header = f"<header><identifier>{identifier or 'oai:x:' + record['001'].data}</identifier></header>"
    return f"<record>{header}<metadata>{record if isinstance(record, str) else xml_record(record)}</metadata></record>"


def deleted(identifier):
    return f'<record><header status="deleted"><identifier>{identifier}</identifier></header></record>'


def sru(records, total, start=None, following=None, after=""):
    def element(name, value):
        return "" if value is None else f"<s:{name}>{value}</s:{name}>"

    body = "".join(
        element(
            "record",
            element("recordData", xml_record(each)) + element("recordPosition", start and start + at),
        )
        for at, each in enumerate(records)
    )
    parts = (
        element("numberOfRecords", total)
        + element("records", body)
        + element("nextRecordPosition", following)
    )
    return f"<s:searchRetrieveResponse xmlns:s='urn:s'>{parts}{after}</s:searchRetrieveResponse>".encode()
