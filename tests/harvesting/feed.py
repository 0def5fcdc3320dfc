"""A catalogue that changes, served by the package oai-repo."""

from datetime import UTC, datetime, timedelta

import oai_repo
from lxml import etree

from tests.support.records import xml_record

SLIM = "http://www.loc.gov/MARC21/slim"
FORMATS = {"oai_dc": "http://www.openarchives.org/OAI/2.0/oai_dc/", "m21_with_items": SLIM, "m21": SLIM}
XML = {"Content-Type": "text/xml"}


def is_suppressed(record):
    return any(field.get("t") == "1" for field in record.get_fields("999"))


def feed_of(records, **arguments):
    """Return a feed with some records, each under its 001."""
    feed = Feed(**arguments)
    for record in records:
        feed.put(record["001"].data, record)
    return feed


class Feed(oai_repo.DataInterface):
    """An OAI-PMH server for `servers.serving`, with a clock of its own. `requests` has the arguments of each request."""

    limit = 3  # Records on a page.

    def __init__(self, granularity="YYYY-MM-DDThh:mm:ssZ", deletions="persistent", formats=FORMATS):
        self._granularity = granularity
        self._deletions = deletions
        self._formats = formats
        self._now = datetime(2020, 1, 1, 12, tzinfo=UTC)  # Far from the harvester's own clock.
        self._records = {}  # By OAI identifier. A deleted record is None.
        self._datestamps = {}
        self.requests = []

    def put(self, name, record):
        """Add, change or with None delete a record. A day passes before and after."""
        identifier = f"oai:feed.test:{name}"
        self._records[identifier] = record
        self._datestamps[identifier] = self._now + timedelta(days=1)
        self._now += timedelta(days=2)

    def hide(self, name):
        """Take a record out of every list without telling of it, as Koha does with a suppressed one."""
        identifier = f"oai:feed.test:{name}"
        self._records.pop(identifier, None)
        self._datestamps.pop(identifier, None)
        self._now += timedelta(days=2)

    def current(self):
        """Return the records that are neither deleted nor suppressed."""
        return [record for record in self._records.values() if record and not is_suppressed(record)]

    def list_requests(self):
        return [arguments for arguments in self.requests if arguments["verb"] == "ListRecords"]

    def __call__(self, request):
        return 200, XML, self.reply_to(request)

    def reply_to(self, request):
        self.requests.append(request.arguments)
        root = oai_repo.OAIRepository(self).process(request.arguments).root()
        root.find("responseDate").text = f"{self._now:%Y-%m-%dT%H:%M:%SZ}"
        for record in root.iter("record"):  # oai-repo does not write the status of a header.
            if record.find("metadata/gone") is not None:
                record.find("header").set("status", "deleted")
                record.remove(record.find("metadata"))
        return etree.tostring(root)

    # The methods below are the interface that oai-repo calls.

    def get_identify(self):
        earliest = "2000-01-01T00:00:00Z"[: len(self._granularity)]
        return oai_repo.Identify(
            "Feed",
            "https://feed.test/oai",
            ["nobody@feed.test"],
            earliest,
            self._deletions,
            self._granularity,
        )

    def get_metadata_formats(self, identifier=None):
        return [
            oai_repo.MetadataFormat(prefix, f"{space}.xsd", space) for prefix, space in self._formats.items()
        ]

    def get_record_header(self, identifier):
        return oai_repo.RecordHeader(identifier, self._datestamps[identifier])

    def get_record_metadata(self, identifier, metadataprefix):
        if metadataprefix == "oai_dc":
            return etree.Element("dc")
        record = self._records[identifier]
        if record is None:
            return etree.Element("gone")
        return etree.fromstring(xml_record(record).replace("<record>", f'<record xmlns="{SLIM}">'))

    def get_record_abouts(self, identifier):
        return []

    def list_identifiers(
        self, metadataprefix, filter_from=None, filter_until=None, filter_set=None, cursor=0
    ):
        identifiers = []
        for identifier, datestamp in self._datestamps.items():
            is_recent = filter_from is None or datestamp >= filter_from.replace(tzinfo=UTC)
            if len(self._granularity) == len("YYYY-MM-DD"):
                datestamp = datestamp.replace(hour=0)
            is_early = filter_until is None or datestamp <= filter_until.replace(tzinfo=UTC)
            is_in_set = not filter_set or filter_set in identifier
            if is_recent and is_early and is_in_set:
                identifiers.append(identifier)
        # The last value is the state of the list: a token expires when that changes.
        return identifiers[cursor : cursor + self.limit], len(identifiers), str(self._now)
