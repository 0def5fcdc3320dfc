"""A catalogue that changes, served by the package oai-repo."""

from datetime import UTC, datetime, timedelta
from urllib.parse import parse_qsl, urlsplit

import oai_repo
from lxml import etree

from tests.support.records import xml_record

SLIM = "http://www.loc.gov/MARC21/slim"
FORMATS = {"oai_dc": "http://www.openarchives.org/OAI/2.0/oai_dc/", "m21_with_items": SLIM, "m21": SLIM}
XML = {"Content-Type": "text/xml"}


class Feed(oai_repo.DataInterface):
    limit = 3

    def __init__(self, granularity="YYYY-MM-DDThh:mm:ssZ", deletions="persistent", formats=FORMATS):
        self._granularity, self._deletions, self._formats = granularity, deletions, formats
        self.now = datetime(2020, 1, 1, 12, tzinfo=UTC)  # Far from the harvester's own clock.
        self.records, self.requests = {}, []

    def put(self, name, record):
        """Add, change or with None delete a record. A day passes before and after."""
        self.records[f"oai:feed.test:{name}"] = (self.now + timedelta(days=1), record)
        self.now += timedelta(days=2)

    def current(self):
        return [record for _, record in self.records.values() if record]

    def __call__(self, request):
        self.requests.append(dict(parse_qsl(urlsplit(request.path).query)))
        root = oai_repo.OAIRepository(self).process(dict(self.requests[-1])).root()
        root.find("responseDate").text = f"{self.now:%Y-%m-%dT%H:%M:%SZ}"
        for each in root.iter("record"):  # oai-repo does not write the status of a header.
            if each.find("metadata/gone") is not None:
                each.find("header").set("status", "deleted")
                each.remove(each.find("metadata"))
        return 200, XML, etree.tostring(root)

    def get_identify(self):
        return oai_repo.Identify(
            "Feed",
            "https://feed.test/oai",
            ["nobody@feed.test"],
            "2000-01-01T00:00:00Z"[: len(self._granularity)],
            self._deletions,
            self._granularity,
        )

    def get_metadata_formats(self, identifier=None):
        return [
            oai_repo.MetadataFormat(prefix, f"{space}.xsd", space) for prefix, space in self._formats.items()
        ]

    def get_record_header(self, identifier):
        return oai_repo.RecordHeader(identifier, self.records[identifier][0])

    def get_record_metadata(self, identifier, metadataprefix):
        record = self.records[identifier][1]
        if metadataprefix == "oai_dc":
            return etree.Element("dc")
        return etree.fromstring(
            xml_record(record).replace("<record>", f'<record xmlns="{SLIM}">') if record else "<gone/>"
        )

    def get_record_abouts(self, identifier):
        return []

    def list_identifiers(
        self, metadataprefix, filter_from=None, filter_until=None, filter_set=None, cursor=0
    ):
        since = filter_from.replace(tzinfo=UTC) if filter_from else None
        names = [
            name
            for name, (time, _) in self.records.items()
            if (not since or time >= since) and (filter_set or "") in name
        ]
        return names[cursor : cursor + self.limit], len(names), str(self.now)
