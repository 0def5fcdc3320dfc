"""Small helpers for the text of messages."""

import html
import re
from collections.abc import Iterable
from urllib.parse import quote, quote_plus

# Python puts these in place of the bytes of a file's name that it cannot decode. They cannot be printed.
_SURROGATE = re.compile("[\ud800-\udfff]")
# Control characters, Unicode's line breaks, and the marks that change the direction of writing.
_DRIVES_TERMINAL = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
# A URL that was taken for a file's name has lost one of its two slashes.
_URL_PASSWORD = re.compile(r"(\b(?:https?|socks5h?):/{1,2})[^\s/?]*@", re.IGNORECASE)
# The query runs to the next space, less the punctuation of the sentence. A template of IRIs, which has braces, is no URL.
_URL_QUERY = re.compile(r"""(\bhttps?:/[^\s?]*)\?(?![^\s{]*\{)\S*[^\s'">)\].,:;]""", re.IGNORECASE)
_AUTHORIZATION_VALUE = re.compile(r"\b(Basic|Bearer) [\w+/=.~-]{8,}")


def printable(text: str) -> str:
    r"""Return a name from outside, such as that of a file in an archive, in a form that is safe to show.

    Bytes that could not be decoded become U+FFFD. Characters that would drive a terminal are spelt out
    as Python spells them, such as `\x1b` and `\n`.
    """
    decoded = _SURROGATE.sub("\ufffd", text)
    return _DRIVES_TERMINAL.sub(_spelt_out, decoded)


def _spelt_out(character: re.Match[str]) -> str:
    return ascii(character[0]).strip("'")


def redact(text: str, secrets: Iterable[str] = ()) -> str:
    """Return a text as a message may show it, with stars for whatever could let a reader into a server.

    That is the password and the query string of every URL, the value of an Authorization header, and each of
    `secrets`, also where a server has escaped it. Redact a text before shortening it, or half a secret may stay.

        redact("https://ann:sesame@host/oai?key=1234 refused sesame", ["sesame"])
        # "https://***@host/oai?*** refused ***"
    """
    text = _URL_PASSWORD.sub(r"\1***@", text)
    text = _URL_QUERY.sub(r"\1?***", text)
    text = _AUTHORIZATION_VALUE.sub(r"\1 ***", text)
    spellings = {spelling for secret in secrets if secret for spelling in _spellings_of(secret)}
    for spelling in sorted(spellings, key=len, reverse=True):  # One secret may be part of another.
        # A short password may be part of an ordinary word. In an escaped URL, a secret follows %3D or %2F.
        text = re.sub(rf"(?:(?<!\w)|(?<=%3[Dd])|(?<=%2[Ff])){re.escape(spelling)}(?!\w)", "***", text)
    return text


def _spellings_of(secret: str) -> set[str]:
    as_in_json = secret.replace("/", "\\/")
    return {secret, quote(secret, safe=""), quote_plus(secret), html.escape(secret), as_in_json}


def counted(count: int, noun: str) -> str:
    """Return a count with a noun whose plural ends in s: "1 record", "1,200 records"."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"
