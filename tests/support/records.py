"""Records for tests: typed as lines, and written in every form, by pymarc wherever it can."""

import json
from xml.sax.saxutils import escape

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


def _staff_view(sign, padding):
    """Leave out the code of a first $a, as Sierra and Connexion do."""

    def data(field):
        body = _subfields(field, f"{padding}{sign}{{}}{padding}{{}}")
        shown = body.lstrip().removeprefix(sign + "a") if len(field.get_subfields("a")) == 1 else body
        return f"{field.tag} {_indicators(field, ' ')} {shown.lstrip()}"

    return lambda records: _text(records, "LEADER {}".format, "{}    {}".format, data)


def flat(records):
    return _text(
        records,
        lambda leader: f"*** DOCUMENT BOUNDARY ***\nFORM=MARC\n.000. |a{leader[6:8]} a0{leader[5]} a",
        ".{}. |a{}".format,
        lambda f: f".{f.tag}. {_indicators(f, ' ')}{_subfields(f, '|{}{}')}",
        gap="",
    )


def turbomarc(records):
    def element(field):
        if field.control_field:
            return f"<c{field.tag}>{escape(field.data)}</c{field.tag}>"
        body = "".join(f"<s{code}>{escape(value)}</s{code}>" for code, value in field.subfields)
        return f'<d{field.tag} i1="{field.indicator1}" i2="{field.indicator2}">{body}</d{field.tag}>'

    body = "\n".join(f"<r><l>{r.leader}</l>{''.join(map(element, r.fields))}</r>" for r in records)
    return f'<collection xmlns="http://www.indexdata.com/turbomarc">\n{body}\n</collection>\n'.encode()


def _tagged_fields(one, tag, code, value):
    def body(field):
        subfields = [{code: own, value: text} for own, text in field.subfields]
        return {"ind1": field.indicator1, "ind2": field.indicator2, "subfields": subfields}

    return [{tag: f.tag, **({value: f.data} if f.control_field else body(f))} for f in one.fields]


def tagged_json(one):
    return {"leader": str(one.leader), "fields": _tagged_fields(one, "tag", "code", "value")}


def sierra_entry(one):
    fields = [{"fieldTag": "_", "content": str(one.leader)}, {"fieldTag": "y", "content": "A local note"}]
    fields += _tagged_fields(one, "marcTag", "tag", "content")
    return {"id": "1000001", "deleted": False, "lang": {"code": "eng"}, "varFields": fields}


def sierra_marc(one):
    fields = [
        {"tag": each.pop("tag"), **({"value": each["data"]} if "data" in each else {"data": each})}
        for each in _tagged_fields(one, "tag", "code", "data")
    ]
    return {"id": "1000001", "marc": {"leader": str(one.leader), "fields": fields}}


def hathitrust(one):
    return {"titles": ["A title"], "marc-xml": '<?xml version="1.0"?>\n' + marcxml([one]).decode()}


def _reply(entry):
    return lambda records: json.dumps(
        {"entries": [*map(entry, records)]}, indent=1, ensure_ascii=False
    ).encode()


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
    "bars": _lines("000 {}", "_", "", " |{} {}", "$"),
    "sierra-view": _staff_view("|", ""),
    "connexion": _staff_view("ǂ", " "),
    "flat": flat,
    "turbomarc": turbomarc,
    "tagged-json": _reply(tagged_json),
    "sierra-fields": _reply(sierra_entry),
    "sierra-marc": _reply(sierra_marc),
    "hathitrust": _reply(hathitrust),
}
