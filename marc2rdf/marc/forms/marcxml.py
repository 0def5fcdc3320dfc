"""MARCXML and MarcXchange, in any namespace and any wrapper.

    <record>
      <leader>00000nam a2200000 a 4500</leader>
      <controlfield tag="001">d1</controlfield>
      <datafield tag="086" ind1="0" ind2=" "><subfield code="a">A 1.1:</subfield></datafield>
    </record>

`xml_framing.py` finds the records, and lxml parses each as a small document of its own. A record gets up
to two attempts. The first is written for speed, and is enough for nearly every record. The second makes
room for control characters, which XML forbids but catalogues export, and for unusual namespace prefixes.
"""

import re
import threading
from functools import lru_cache
from typing import TypeAlias

from lxml import etree

from marc2rdf.files.limits import too_deep
from marc2rdf.marc.characters import REPLACEMENT
from marc2rdf.marc.faults import EXCERPT_LENGTH, Cause, Fault
from marc2rdf.marc.forms.common import ParseSettings, any_of_tags, is_control
from marc2rdf.marc.forms.xml_framing import frames
from marc2rdf.marc.leader import LEADER_LENGTH
from marc2rdf.marc.record import Record

__all__ = ["frames", "parse"]

_Element: TypeAlias = etree._Element

# The prefix of a frame's first element: "marc" in `<marc:record>`.
_FIRST_PREFIX = re.compile(r"<(?P<prefix>[A-Za-z_][\w.-]*):")
# The prefix of any element or attribute, apart from the reserved `xml` and `xmlns`.
_ANY_PREFIX = re.compile(r"[<\s](?!xml)([A-Za-z_][\w.-]*):[\w.-]+(?=[\s=/>])")
_XML_DECLARATION = re.compile(r"<\?xml[^>]*>")
_TEXT_BETWEEN_TAGS = re.compile(r"(?<=>)[^<]+")

# These two look into a record that has not been parsed, or cannot be.
_LEADER = re.compile(r"leader>(?P<leader>[^<]*)")
_RECORD_ID = re.compile(r"tag=.001.[^>]*>(?P<id>[^<]*)<")

_CONTROL = re.compile(
    r"""
      [\0-\x08\x0b\x0c\x0e-\x1f]                      # the character itself
    | &\#x 0* (?P<hexadecimal> 1? [0-9a-fA-F] ) ;     # or a reference, up to &#x1F;
    | &\#  0* (?P<decimal> [12]? [0-9] | 3[01] ) ;    # or up to &#31;
    """,
    re.VERBOSE,
)
# Control characters cross the parser disguised as private-use characters, counting from this one. They
# are then restored, so that `Record` removes and reports them as it does in every other form.
_FIRST_DISGUISE = 0x10FF00
_UNDO_DISGUISES = {_FIRST_DISGUISE + point: point for point in range(ord(" "))}
_REPLACE_NONCHARACTERS = str.maketrans({"\ufffe": REPLACEMENT, "\uffff": REPLACEMENT})


class _FrameParser(threading.local):
    """Parses frames, and never expands an entity or fetches anything.

    An lxml parser serves one thread at a time, so each thread gets its own.
    """

    def __init__(self) -> None:
        self._parser = etree.XMLParser(
            resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True, collect_ids=False
        )

    def parse(self, text: str, prefixes: set[str]) -> _Element:
        """Return a `<frame>` element that holds the text.

        The wrapper that declared the prefixes is not part of the frame, so they are declared here. Any
        namespace will do, since elements are found by their local names.
        """
        declarations = "".join([f' xmlns:{prefix}="urn:{prefix}"' for prefix in prefixes])
        return etree.fromstring(f"<frame{declarations}>{text}</frame>".encode(), self._parser)


_PARSER = _FrameParser()


def parse(frame: bytes, settings: ParseSettings) -> Record:
    """Return the record in a frame, visiting only the fields that are needed.

    A record that is not well-formed is unreadable, even if the damage is in a field that is not needed.
    """
    text, encoding_faults = settings.text_of(frame)
    record = _parse_text(text, settings)
    record.faults += encoding_faults
    return record


def _parse_text(text: str, settings: ParseSettings) -> Record:
    """Make the first attempt, which expects no prefixes but the record's own and `xsi`."""
    prefixes = {"xsi"}
    qualifier = ""
    match = _FIRST_PREFIX.match(text)
    if match:
        prefixes.add(match["prefix"])
        qualifier = f"{match['prefix']}:"
    try:
        root = _PARSER.parse(_without_unneeded_fields(text, qualifier, settings), prefixes)
    except etree.XMLSyntaxError:
        return _parse_tolerantly(text, settings)
    return _record_in(root, settings, has_disguises=False)


def _parse_tolerantly(text: str, settings: ParseSettings) -> Record:
    """Make the second attempt, with every prefix declared and every control character disguised."""
    disguised = _TEXT_BETWEEN_TAGS.sub(lambda match: _CONTROL.sub(_disguise, match[0]), text)
    disguised = disguised.translate(_REPLACE_NONCHARACTERS)
    try:
        root = _PARSER.parse(disguised, prefixes=set(_ANY_PREFIX.findall(text)))
    except etree.XMLSyntaxError as error:
        if "Excessive depth" in error.msg:
            raise too_deep("XML") from None
        match = _RECORD_ID.search(text)
        record_id = match["id"] if match else ""
        return Record.unreadable(Fault(Cause.ILL_FORMED, ("XML", _reason_for(error))), record_id)
    return _record_in(root, settings, has_disguises=True)


def _disguise(control: re.Match[str]) -> str:
    """Return the private-use character that stands for a control character."""
    if control["hexadecimal"]:
        point = int(control["hexadecimal"], 16)
    elif control["decimal"]:
        point = int(control["decimal"])
    else:
        point = ord(control[0])
    return chr(_FIRST_DISGUISE + point)


def _reason_for(error: etree.XMLSyntaxError) -> str:
    """Return lxml's message in words that make sense to a user, who knows nothing of frames."""
    reason = " ".join(error.msg.split())
    # Lines are counted from the start of the frame, so they would mislead.
    reason = re.sub(r",? line \d+(, column \d+)?", "", reason)
    # As in "Opening and ending tag mismatch: subfield and frame".
    if reason.endswith("and frame"):
        return "it is cut off"
    if reason.startswith("Entity '"):
        return f"{reason}, and entities are never expanded"
    return reason


def _without_unneeded_fields(text: str, qualifier: str, settings: ParseSettings) -> str:
    """Return a record's text without most of the fields that are not needed, which halves the time of parsing.

    The result must be the same as without this step. So the text is left alone if its leader cannot be read
    as it stands, or if it has a comment or CDATA, in which something may only look like a field.
    """
    match = _LEADER.search(text)
    if not match:
        return text
    leader = match["leader"]
    if len(leader) != LEADER_LENGTH or "&" in leader or "<!" in text:
        return text
    tags = settings.tags_for(leader)
    if tags is None:
        return text
    return _unneeded_field_pattern(qualifier, tags).sub("", text)


@lru_cache(maxsize=16)
def _unneeded_field_pattern(qualifier: str, needed_tags: frozenset[str]) -> re.Pattern[str]:
    """Return the pattern of a data field that is not needed, and that is plainly well-formed.

    `qualifier` is what stands before the name of each element, such as "marc:". A field with anything
    unusual in it, even `&amp;`, does not match, and is left for the parser to judge.
    """
    datafield = re.escape(f"{qualifier}datafield")
    subfield = re.escape(f"{qualifier}subfield")
    needed_tag = any_of_tags(needed_tags)
    attribute = rf' (?:tag="(?!{needed_tag})[0-9]{{3}}"|ind[12]="[^"<&]")'
    plain_subfield = rf'<{subfield} code="\w">[^<&]*+</{subfield}>'
    return re.compile(rf"<{datafield}(?>{attribute})++>(?>\s*+{plain_subfield})*+\s*+</{datafield}>")


def _record_in(root: _Element, settings: ParseSettings, has_disguises: bool) -> Record:
    """Return the record whose leader and fields are anywhere under an element, in any namespace."""
    text_of = _undisguised_text_of if has_disguises else _text_of
    leader = next(root.iter("{*}leader"), None)
    fields = list(root.iter("{*}controlfield", "{*}datafield"))
    if leader is None and not fields:
        return _escaped_record_in(root, settings)

    record = settings.record_class("" if leader is None else text_of(leader))
    tags = settings.tags_for(record.leader)
    for field in fields:
        tag = field.get("tag", "")
        if tags is not None and tag not in tags:
            continue
        if is_control(tag, len(field) > 0):
            record.add_control(tag, text_of(field))
            continue
        first_indicator = field.get("ind1") or " "
        second_indicator = field.get("ind2") or " "
        subfields = [(subfield.get("code") or REPLACEMENT, text_of(subfield)) for subfield in field]
        stray_text = (field.text or "").strip()
        if stray_text:
            subfields.insert(0, ("", stray_text))
        record.add(tag, first_indicator[0] + second_indicator[0], subfields)
        for subfield in field:
            if subfield.tail and not subfield.tail.isspace():
                excerpt = f"{tag} {subfield.tail.strip()}"[:EXCERPT_LENGTH]
                record.faults.append(Fault(Cause.STRAY_TEXT, (repr(excerpt),), tag=tag))
    return record


def _escaped_record_in(root: _Element, settings: ParseSettings) -> Record:
    """Return the record that SRU carries as text, as in `<recordData>&lt;record&gt;...`, or an unreadable one."""
    text = root.findtext(".//{*}recordData") or ""
    text = _XML_DECLARATION.sub("", text).strip()
    if not text:
        return Record.unreadable(Fault(Cause.NO_FIELDS))
    return _parse_text(text, settings)


def _text_of(element: _Element) -> str:
    """Return all the text in an element, even if markup has strayed into it."""
    if len(element):
        return "".join(map(str, element.itertext()))
    return element.text or ""


def _undisguised_text_of(element: _Element) -> str:
    return _text_of(element).translate(_UNDO_DISGUISES)
