"""Records for tests: typed as lines, and written in every form that marc2rdf reads.

    iso2709([record("001 7", "086 0#$aA 1.1:")])

The writers share no code with marc2rdf's readers, and use pymarc wherever it knows the form. A writer that
takes `records` returns the bytes of a whole file. `FORMS` lists them all.
"""

import json
from functools import partial
from xml.sax.saxutils import escape

import pymarc
from pymarc.marcxml import record_to_xml

# Leaders.
BOOK = "00000nam a2200000 a 4500"
SERIAL = "00000nas a2200000 a 4500"
DELETED = "00000dam a2200000 a 4500"
CLASS = "00000nw  a2200000n  4500"

_LEADER_LENGTH = 24
_FIELD_END = b"\x1e"
_RECORD_END = b"\x1d"


def record(*lines, leader=BOOK):
    """Return a pymarc record made from lines such as "086 0#$aA 1.1:". Type a dollar sign as "{dollar}"."""
    marc = pymarc.Record(leader=leader)
    marc.leader = pymarc.Leader(leader)  # The constructor overwrites some positions.
    for line in lines:
        marc.add_field(_parse_field(line))
    return marc


def _parse_field(line):
    tag = line[:3]
    body = line[4:]
    if tag < "010":
        return pymarc.Field(tag, data=body)
    indicators = pymarc.Indicators(*body[:2].replace("#", " "))
    subfields = [pymarc.Subfield(text[0], text[1:].replace("{dollar}", "$")) for text in body.split("$")[1:]]
    return pymarc.Field(tag, indicators, subfields)


def documents(count, start=1):
    """Return records of government documents, with the ids d1, d2, ... and the numbers A 1.1:, A 1.2:, ..."""
    return [
        record(f"001 d{n}", f"086 0#$aA 1.{n}:", f"245 10$aTitle {n}") for n in range(start, start + count)
    ]


# ISO 2709


def iso2709(records):
    return b"".join(marc.as_marc() for marc in records)


def raw_iso2709(fields, coding=b" "):
    """Return one record made from (tag, bytes) pairs, for bytes that pymarc would not write.

    `coding` is Leader/09. A length that is too large for its place is capped, and an offset wraps round.
    """
    directory = b""
    body = b""
    for tag, content in fields:
        field = content + _FIELD_END
        directory += b"%s%04d%05d" % (tag, min(len(field), 9999), len(body) % 100_000)
        body += field
    directory += _FIELD_END
    body += _RECORD_END
    base_address = _LEADER_LENGTH + len(directory)
    record_length = min(base_address + len(body), 99_999)
    leader = b"%05dnam %s22%05d a 4500" % (record_length, coding, base_address)
    return leader + directory + body


# XML


def xml_record(marc):
    """Return one MARCXML `record` element, as text."""
    return record_to_xml(marc).decode()


def marcxml(records):
    body = "\n".join(map(xml_record, records))
    return f'<collection xmlns="http://www.loc.gov/MARC21/slim">\n{body}\n</collection>\n'.encode()


def turbomarc(records):
    """Write Index Data's XML, in which tags and codes are part of the elements' names."""
    elements = []
    for marc in records:
        fields = "".join(map(_turbomarc_field, marc.fields))
        elements.append(f"<r><l>{marc.leader}</l>{fields}</r>")
    body = "\n".join(elements)
    return f'<collection xmlns="http://www.indexdata.com/turbomarc">\n{body}\n</collection>\n'.encode()


def _turbomarc_field(field):
    if field.control_field:
        return f"<c{field.tag}>{escape(field.data)}</c{field.tag}>"
    body = "".join(f"<s{code}>{escape(value)}</s{code}>" for code, value in field.subfields)
    return f'<d{field.tag} i1="{field.indicator1}" i2="{field.indicator2}">{body}</d{field.tag}>'


# Text, with a field on each line


def marcedit(records):
    r"""Write lines such as `=086  0\$aA 1.1:`."""

    def field_line(field):
        if field.control_field:
            return f"={field.tag}  " + field.data.replace(" ", "\\")
        return f"={field.tag}  " + _indicators(field, "\\") + _subfields(field, "${code}{value}", "{dollar}")

    paragraphs = [_paragraph(f"=LDR  {marc.leader}", map(field_line, marc.fields)) for marc in records]
    return b"\n".join(paragraphs)


def aleph(records):
    """Write Aleph sequential, with lines such as `000000001 0860  L $$aA 1.1:`."""

    def field_line(field):
        if field.control_field:
            return f"{field.tag}   L {field.data.replace(' ', '^')}"
        return f"{field.tag}{_indicators(field, ' ')} L {_subfields(field, '$${code}{value}')}"

    output = ""
    for system_number, marc in enumerate(records, 1):
        leader_line = f"LDR   L {str(marc.leader).replace(' ', '^')}"
        for line in [leader_line, *map(field_line, marc.fields)]:
            output += f"{system_number:09} {line}\n"
    return output.encode()


def flat(records):
    """Write SirsiDynix's flat form, with lines such as `.086. 0 |aA 1.1:`."""

    def field_line(field):
        if field.control_field:
            return f".{field.tag}. |a{field.data}"
        return f".{field.tag}. {_indicators(field, ' ')}{_subfields(field, '|{code}{value}')}"

    paragraphs = []
    for marc in records:
        leader = str(marc.leader)
        # The form has its own short leader: the type and level come first, and the status later.
        heading = f"*** DOCUMENT BOUNDARY ***\nFORM=MARC\n.000. |a{leader[6:8]} a0{leader[5]} a"
        paragraphs.append(_paragraph(heading, map(field_line, marc.fields)))
    return b"".join(paragraphs)


def _plain_lines(records, *, leader_label, blank, subfield, dollar="$"):
    """Write lines such as `086 0#$aA 1.1:`, with a tool's own signs for a blank indicator and a subfield."""

    def field_line(field):
        if field.control_field:
            return f"{field.tag} {field.data}"
        return f"{field.tag} {_indicators(field, blank)}{_subfields(field, subfield, dollar)}"

    paragraphs = [
        _paragraph(f"{leader_label}{marc.leader}", map(field_line, marc.fields)) for marc in records
    ]
    return b"\n".join(paragraphs)


def _staff_view(records, *, delimiter, padding):
    """Write what Sierra and Connexion show on screen, where a first $a has no code: `086 0  A 1.1:|zA 2`."""

    def field_line(field):
        if field.control_field:
            return f"{field.tag}    {field.data}"
        body = _subfields(field, padding + delimiter + "{code}" + padding + "{value}").lstrip()
        if len(field.get_subfields("a")) == 1:
            body = body.removeprefix(delimiter + "a").lstrip()
        return f"{field.tag} {_indicators(field, ' ')} {body}"

    paragraphs = [_paragraph(f"LEADER {marc.leader}", map(field_line, marc.fields)) for marc in records]
    return b"\n".join(paragraphs)


def _paragraph(heading, field_lines):
    return "".join(f"{line}\n" for line in [heading, *field_lines]).encode()


def _indicators(field, blank):
    return "".join(field.indicators).replace(" ", blank)


def _subfields(field, pattern, dollar="$"):
    return "".join(
        pattern.format(code=code, value=value.replace("$", dollar)) for code, value in field.subfields
    )


# JSON


def json_array(records):
    return json.dumps([marc.as_dict() for marc in records], indent=1, ensure_ascii=False).encode()


def json_lines(records):
    return "".join(f"{marc.as_json()}\n" for marc in records).encode()


def tagged_json(marc):
    """Return one record as a JSON object in which a field's tag is a value, not a key."""
    fields = _tagged_fields(marc, tag_key="tag", code_key="code", value_key="value")
    return {"leader": str(marc.leader), "fields": fields}


def sierra_entry(marc):
    """Return one record as Sierra's API gives it under `varFields`, among fields that are not MARC."""
    fields = [
        {"fieldTag": "_", "content": str(marc.leader)},
        {"fieldTag": "y", "content": "A local note"},
        *_tagged_fields(marc, tag_key="marcTag", code_key="tag", value_key="content"),
    ]
    return {"id": "1000001", "deleted": False, "lang": {"code": "eng"}, "varFields": fields}


def sierra_marc(marc):
    """Return one record as Sierra's API gives it under `marc`."""
    fields = []
    for field in marc.fields:
        if field.control_field:
            fields.append({"tag": field.tag, "value": field.data})
        else:
            fields.append({"tag": field.tag, "data": _json_body(field, code_key="code", value_key="data")})
    return {"id": "1000001", "marc": {"leader": str(marc.leader), "fields": fields}}


def hathitrust(marc):
    """Return one record as HathiTrust's API gives it, as MARCXML inside JSON."""
    return {"titles": ["A title"], "marc-xml": '<?xml version="1.0"?>\n' + marcxml([marc]).decode()}


def _tagged_fields(marc, *, tag_key, code_key, value_key):
    fields = []
    for field in marc.fields:
        if field.control_field:
            fields.append({tag_key: field.tag, value_key: field.data})
        else:
            fields.append({tag_key: field.tag, **_json_body(field, code_key=code_key, value_key=value_key)})
    return fields


def _json_body(field, *, code_key, value_key):
    subfields = [{code_key: code, value_key: value} for code, value in field.subfields]
    return {"ind1": field.indicator1, "ind2": field.indicator2, "subfields": subfields}


def _api_reply(records, *, entry_of):
    entries = [entry_of(marc) for marc in records]
    return json.dumps({"entries": entries}, indent=1, ensure_ascii=False).encode()


FORMS = {
    "iso2709": iso2709,
    "marcxml": marcxml,
    "json-array": json_array,
    "json-lines": json_lines,
    "marcedit": marcedit,
    "aleph": aleph,
    "standard": partial(
        _plain_lines, leader_label="LDR ", blank="#", subfield="${code}{value}", dollar="{dollar}"
    ),
    "yaz": partial(_plain_lines, leader_label="", blank=" ", subfield=" ${code} {value}", dollar="{dollar}"),
    "marc4j": partial(
        _plain_lines, leader_label="LEADER ", blank=" ", subfield="${code}{value}", dollar="{dollar}"
    ),
    "double-dagger": partial(_plain_lines, leader_label="LDR ", blank="_", subfield="‡{code}{value}"),
    "bars": partial(_plain_lines, leader_label="000 ", blank="_", subfield=" |{code} {value}"),
    "sierra-view": partial(_staff_view, delimiter="|", padding=""),
    "connexion": partial(_staff_view, delimiter="ǂ", padding=" "),
    "flat": flat,
    "turbomarc": turbomarc,
    "tagged-json": partial(_api_reply, entry_of=tagged_json),
    "sierra-fields": partial(_api_reply, entry_of=sierra_entry),
    "sierra-marc": partial(_api_reply, entry_of=sierra_marc),
    "hathitrust": partial(_api_reply, entry_of=hathitrust),
}
