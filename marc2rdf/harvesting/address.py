"""The address of a catalogue, and the arguments that a user may have pasted along with it.

    https://catalogue.example/oai?verb=ListRecords&metadataPrefix=marc21&set=maps&apikey=x

OAI-PMH refuses a request with an argument too many. So its arguments are taken out of the URL, and those that
choose records count as if they were options. Any others, such as a key, stay in the URL.
"""

from dataclasses import dataclass, field
from urllib.parse import parse_qsl, unquote_plus

from marc2rdf.errors import OptionError
from marc2rdf.harvesting.times import checked_time
from marc2rdf.remote.servers import checked_url

_OAI_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier")
# Every server must offer Dublin Core, so it is the format in most examples. It is never MARC.
_DUBLIN_CORE = "oai_dc"


@dataclass(frozen=True, kw_only=True)
class Address:
    """Where a harvest asks, and for which records. With a `query` the protocol is SRU."""

    url: str
    set_spec: str | None = None
    since: str | None = None
    prefix: str | None = None
    query: str | None = None
    warnings: list[str] = field(default_factory=list)


def read_address(
    url: str, *, set_spec: str | None, since: str | None, prefix: str | None, query: str | None
) -> Address:
    """Combine the URL that the user gave with the options. Raise `OptionError` if they do not go together."""
    location, _, query_string = checked_url(url).partition("#")[0].partition("?")
    pasted = dict(parse_qsl(query_string))
    if "verb" not in pasted and ("operation" in pasted or "version" in pasted):
        query = query or pasted.get("query")
    if query:
        if set_spec or since:
            raise OptionError("--set and --from are for OAI-PMH, and --query is for SRU")
        return Address(url=url, prefix=prefix, query=query)  # SRU's own arguments overwrite the URL's.

    if set_spec and pasted.get("set", set_spec) != set_spec:
        raise OptionError(f"the URL has set={pasted['set']}, and --set is {set_spec}; give only one of them")
    since = since or pasted.get("from")
    if not prefix and pasted.get("metadataPrefix") != _DUBLIN_CORE:
        prefix = pasted.get("metadataPrefix")
    warnings = []
    if "until" in pasted:
        warnings.append("The URL has until=, which was ignored. A harvest always goes on to the present.")

    pairs = query_string.split("&")
    kept = [pair for pair in pairs if unquote_plus(pair.partition("=")[0]) not in _OAI_ARGUMENTS]
    if kept != pairs:
        url = f"{location}?{'&'.join(kept)}".rstrip("?&")
    return Address(
        url=url,
        set_spec=set_spec or pasted.get("set"),
        since=checked_time(since) if since else None,
        prefix=prefix,
        warnings=warnings,
    )
