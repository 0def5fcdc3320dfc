"""Fetching one reply from a catalogue, and making sure that it is a whole reply in the expected protocol.

Only the envelope, which is the reply without its records, has to be well-formed. The records are parsed when they
are converted, each on its own, so that one bad record costs no other. What the envelope says is read by
`marc.forms.reply_facts`, as it is for a saved reply.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from lxml import etree

from marc2rdf.errors import OutputError, ServerError, cause_of
from marc2rdf.marc import encodings
from marc2rdf.marc.forms.reply_facts import ReplyFacts, ReplyProtocol, read_reply
from marc2rdf.marc.forms.xml_framing import MARC_ELEMENT, OTHER_FORMAT
from marc2rdf.remote.failures import excerpt_of
from marc2rdf.remote.http import Client
from marc2rdf.remote.servers import without_query

_PROTOCOL_NAMES = {ReplyProtocol.OAI: "OAI-PMH", ReplyProtocol.SRU: "SRU"}
# In these patterns, `(?:[\w.-]+:)?` is any namespace prefix.
_ROOT_TAGS = {
    ReplyProtocol.OAI: re.compile(rb"<(?P<name>(?:[\w.-]+:)?OAI-PMH)[\s>]"),
    # A server that does not know the version may answer as if it had been asked to explain itself.
    ReplyProtocol.SRU: re.compile(
        rb"<(?P<name>(?:[\w.-]+:)?(?:searchRetrieveResponse|explainResponse|diagnostics))[\s>]"
    ),
}
_RECORD_START = re.compile(rb"<(?:[\w.-]+:)?record[\s>]")
_UP_TO_LAST_RECORD_END = re.compile(rb".*</(?:[\w.-]+:)?record\s*>", re.DOTALL)
_XML_DECLARATION = re.compile(rb"<\?xml\s[^>]*>")


@dataclass(frozen=True, kw_only=True)
class Reply:
    """A whole reply in OAI-PMH or SRU. It may still report an error, which is then among its `facts`."""

    content: bytes
    """The reply as the folder keeps it: without any text that the server sent before or after it."""
    facts: ReplyFacts
    envelope: etree._Element
    """The XML without the records, for the replies in which a server describes itself."""
    has_records: bool
    """Whether there is any `record` element, however damaged."""
    http_date: str
    """The Date header, or an empty string."""

    @property
    def has_marc(self) -> bool:
        """Whether any of the records is MARC."""
        return MARC_ELEMENT.search(self.content) is not None

    @property
    def has_other_format(self) -> bool:
        """Whether any of the records is XML of another kind, such as Dublin Core."""
        return OTHER_FORMAT.search(self.content) is not None


def fetch_reply(client: Client, url: str, arguments: Mapping[str, str], protocol: ReplyProtocol) -> Reply:
    """Send one request to a catalogue, and return the reply.

    Anything else, such as a sign-in page or a reply that is cut off, is a `ServerError` whatever its status.
    """

    def is_in_protocol(xml: bytes) -> bool:
        return _ROOT_TAGS[protocol].search(xml) is not None

    response = client.fetch(url, arguments, is_in_protocol)
    content = _ascii_compatible(response.content)
    root_tag = _ROOT_TAGS[protocol].search(content)
    if root_tag is None:
        media_type = response.headers.get("Content-Type", "something else").partition(";")[0]
        raise ServerError(
            f"{without_query(url)}: the reply is not {_PROTOCOL_NAMES[protocol]} "
            f"but {media_type}: {excerpt_of(response, client.secrets_sent_to(url))}"
        )
    try:
        return _reply_of(_without_notices(content, root_tag), protocol, response.headers.get("Date", ""))
    except etree.XMLSyntaxError as error:
        raise ServerError(f"{without_query(url)}: the reply is cut off or ill-formed: {error.msg}") from None


def read_kept_reply(path: Path, protocol: ReplyProtocol) -> Reply:
    """Return a reply that the folder has kept."""
    try:
        return _reply_of(path.read_bytes(), protocol, http_date="")
    except (OSError, etree.XMLSyntaxError) as error:
        raise OutputError(
            f"{path}: this reply cannot be read: {cause_of(error)}. Restore the folder from a copy, "
            "or harvest anew into another folder"
        ) from None


def xml_declaration_in(xml: bytes) -> bytes:
    """Return the XML declaration, which names the encoding, or nothing if there is none."""
    declaration = _XML_DECLARATION.search(xml)
    return declaration[0] if declaration else b""


def _reply_of(content: bytes, protocol: ReplyProtocol, http_date: str) -> Reply:
    envelope_xml, records_xml = _separate_records(content)
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    envelope = etree.fromstring(envelope_xml.lstrip(), parser)
    # Written out again, the envelope is plain UTF-8 without comments or CDATA, whatever form it came in.
    plain_envelope_xml = etree.tostring(envelope, encoding="utf-8")
    return Reply(
        content=content,
        facts=read_reply(protocol, plain_envelope_xml, records_xml),
        envelope=envelope,
        has_records=bool(records_xml),
        http_date=http_date,
    )


def _without_notices(content: bytes, root_tag: re.Match[bytes]) -> bytes:
    """Cut off what stands before and after the root element, such as the notices that PHP prints."""
    end_tags = re.compile(rb".*</%s\s*>" % re.escape(root_tag["name"]), re.DOTALL)
    up_to_end_tag = end_tags.match(content, root_tag.start())
    end = up_to_end_tag.end() if up_to_end_tag else len(content)
    return xml_declaration_in(content[: root_tag.start()]) + content[root_tag.start() : end]


def _ascii_compatible(content: bytes) -> bytes:
    """Turn UTF-16 or UTF-32 into UTF-8, so that tags can be found by their bytes. Leave other encodings alone."""
    encoding = encodings.wide_encoding(content)
    if encoding is None:
        return content
    utf8 = content.decode(encoding, "replace").encode()
    return _XML_DECLARATION.sub(b"", utf8, count=1)  # The declaration would name the wrong encoding.


def _separate_records(content: bytes) -> tuple[bytes, bytes]:
    """Return the envelope and the records, which reach from the first `<record>` to the last `</record>`."""
    first_tag = _RECORD_START.search(content)
    up_to_last_tag = _UP_TO_LAST_RECORD_END.match(content)
    if first_tag is None or up_to_last_tag is None:
        return content, b""
    start = first_tag.start()
    end = up_to_last_tag.end()
    return content[:start] + content[end:], content[start:end]
