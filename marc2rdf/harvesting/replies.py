"""A server's reply: its own words around the records, which are read only later and each on its own."""

import re
from collections.abc import Mapping

from lxml import etree

from marc2rdf.errors import ServerError
from marc2rdf.marc import encodings
from marc2rdf.marc.forms.xml_framing import MARC_ELEMENT
from marc2rdf.remote.http import Client, words_of

_RECORD_START = re.compile(rb"<(?:[\w.-]+:)?record[\s>]")
_UP_TO_LAST_RECORD_END = re.compile(rb".*</(?:[\w.-]+:)?record\s*>", re.DOTALL)


class Reply:
    """A whole reply in a protocol. Anything else is an error, whatever its status."""

    def __init__(self, client: Client, url: str, params: Mapping[str, str], root: str, protocol: str) -> None:
        self.url = url.partition("?")[0]
        is_reply = re.compile(rb"<(?:[\w.-]+:)?%s[\s>]" % root.encode()).search
        response = client.fetch(url, params, is_reply)
        self.content, self.date = response.content, response.headers.get("Date", "")
        if wide := encodings.wide_encoding(self.content):
            self.content = re.sub(rb"^<\?xml[^>]*>", b"", self.content.decode(wide, "replace").encode())
        start, end = _RECORD_START.search(self.content), _UP_TO_LAST_RECORD_END.match(self.content)
        wrapper = self.content[: start.start()] + self.content[end.end() :] if start and end else self.content
        if not is_reply(wrapper):
            kind = response.headers.get("Content-Type", "something else").partition(";")[0]
            raise ServerError(f"{self.url}: the reply is not {protocol} but {kind}: {words_of(response)}")
        try:
            self._root = etree.fromstring(
                wrapper.lstrip(), etree.XMLParser(resolve_entities=False, no_network=True)
            )
        except etree.XMLSyntaxError as error:
            raise ServerError(f"{self.url}: the reply is cut off or ill-formed: {error.msg}") from None

    @property
    def has_marc(self) -> bool:
        """Whether any of its records is MARC."""
        return bool(MARC_ELEMENT.search(self.content))

    def count(self, name: str) -> int:
        """Count an element, in the records too."""
        return len(re.findall(rb"<(?:[\w.-]+:)?%s[\s>/]" % name.encode(), self.content))

    def all(self, name: str) -> list[etree._Element]:
        """List the elements with a name outside the records."""
        return list(self._root.iter(f"{{*}}{name}"))

    def text(self, name: str) -> str:
        """Give the text of the first such element, or an empty string."""
        return text_in(self._root, name)


def text_in(element: etree._Element, name: str) -> str:
    """Give the text of the first element with a name inside another."""
    return (element.findtext(f".//{{*}}{name}") or "").strip()
