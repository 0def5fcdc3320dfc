"""Records for tests: typed as lines, and written in every form, by pymarc wherever it can."""

import json

import pymarc
from pymarc.marcxml import record_to_xml

BOOK = "00000nam a2200000 a 4500"
SERIAL = "00000nas a2200000 a 4500"
DELETED = "00000dam a2200000 a 4500"
CLASS = "00000nw  a2200000n  4500"


def record(*lines, leader=BOOK):
    """Build a pymarc record from lines such as "086 0#$aA 1.1:"."""
    made = pymarc.Record(leader=leader)
    made.leader = pymarc.Leader(leader)
    for line in lines:
        tag, body = line[:3], line[4:]
        if tag < "010":
            made.add_field(pymarc.Field(tag, data=body))
        else:
            subfields = [
                pymarc.Subfield(each[0], each[1:].replace("{dollar}", "$")) for each in body.split("$")[1:]
            ]
            made.add_field(pymarc.Field(tag, pymarc.Indicators(*body[:2].replace("#", " ")), subfields))
    return made


def documents(count, start=1):
    return [
        record(f"001 d{n}", f"086 0#$aA 1.{n}:", f"245 10$aTitle {n}") for n in range(start, start + count)
    ]


def iso2709(records):
    return b"".join(each.as_marc() for each in records)


def raw_iso2709(fields, coding=b" "):
    """Write one record from (tag, bytes) pairs, for bytes that pymarc would not write."""
    directory = data = b""
    for tag, content in fields:
        directory += b"%s%04d%05d" % (tag, min(len(content) + 1, 9999), len(data) % 100_000)
        data += content + b"\x1e"
    base = 25 + len(directory)
    leader = b"%05dnam %s22%05d a 4500" % (min(base + len(data) + 1, 99_999), coding, base)
    return leader + directory + b"\x1e" + data + b"\x1d"


def xml_record(one):
    return record_to_xml(one).decode()


def marcxml(records):
    body = "\n".join(map(xml_record, records))
    return f'<collection xmlns="http://www.loc.gov/MARC21/slim">\n{body}\n</collection>\n'.encode()


def json_array(records):
    return json.dumps([each.as_dict() for each in records], indent=1, ensure_ascii=False).encode()


def json_lines(records):
    return "".join(f"{each.as_json()}\n" for each in records).encode()


def _text(records, leader, control, data, gap="\n"):
    def line(field):
        return control(field.tag, field.data) if field.control_field else data(field)

    paragraphs = (
        "".join(f"{each}\n" for each in [leader(str(r.leader)), *map(line, r.fields)]) for r in records
    )
    return gap.join(paragraphs).encode()


def _indicators(field, blank):
    return "".join(field.indicators).replace(" ", blank)


def _subfields(field, pattern, dollar="$"):
    return "".join(pattern.format(code, value.replace("$", dollar)) for code, value in field.subfields)


def marcedit(records):
    return _text(
        records,
        "=LDR  {}".format,
        lambda tag, data: f"={tag}  " + data.replace(" ", "\\"),
        lambda f: f"={f.tag}  " + _indicators(f, "\\") + _subfields(f, "${}{}", "{dollar}"),
    )


def aleph(records):
    return b"".join(
        _text(
            [each],
            lambda leader, n=n: f"{n:09} LDR   L {leader.replace(' ', '^')}",
            lambda tag, data, n=n: f"{n:09} {tag}   L {data.replace(' ', '^')}",
            lambda f, n=n: f"{n:09} {f.tag}{_indicators(f, ' ')} L {_subfields(f, '$${}{}')}",
        )
        for n, each in enumerate(records, 1)
    )


def _lines(leader, blank, gap, pattern, dollar):
    def data(field):
        return f"{field.tag} {_indicators(field, blank)}{gap}{_subfields(field, pattern, dollar)}"

    return lambda records: _text(records, leader.format, "{} {}".format, data)


FORMS = {
    "iso2709": iso2709,
    "marcxml": marcxml,
    "json-array": json_array,
    "json-lines": json_lines,
    "marcedit": marcedit,
    "aleph": aleph,
    "standard": _lines("LDR {}", "#", "", "${}{}", "{dollar}"),
    "yaz": _lines("{}", " ", "", " ${} {}", "{dollar}"),
    "marc4j": _lines("LEADER {}", " ", "", "${}{}", "{dollar}"),
    "double-dagger": _lines("LDR {}", "_", "", "‡{}{}", "$"),
}
