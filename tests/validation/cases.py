"""For each rule, a record that breaks it alone, and a record that narrowly keeps it.

A record is typed on one line, with `|` between its fields. The faulty field comes last.
"""

from typing import NamedTuple

from marc2rdf.validation.engines import choose_engine
from tests.support.running import lines

INSTALLED_ENGINES = sorted({choose_engine(None), "pyshacl"})

# What a record needs before the field that a case is about.
DEWEY_CLASS = "084 0#$addc$c23|153 ##$a510$jMathematics|"
ITALIAN_CLASS = "084 8#$addc$c20$eita|153 ##$z2$a4541$jBologna|"
SERIAL = "LDR 00000nas a2200000 a 4500|"
BUILT_NUMBER = "082 04$81$a599.094$223|"


class Case(NamedTuple):
    rule: str
    broken: str
    kept: str


class Edit(NamedTuple):
    """A way to break a rule in the N-Triples of the examples. `{mc}` stands for the ontology's namespace."""

    rule: str
    pattern: str
    replacement: str


def typed_record(fields, record_id="r0"):
    """Return the record of a case as text that marc2rdf reads, with a 001 after its leader, if any."""
    leader = [field for field in fields.split("|") if field.startswith("LDR")]
    others = [field for field in fields.split("|") if not field.startswith("LDR")]
    return lines(*leader, f"001 {record_id}", *others)


CASES = [
    # Indicators and subfields
    Case("indicator-1", "086 9#$aA 1.1:", "086 1#$aA1"),
    Case("indicator-1", DEWEY_CLASS + "765 ##$b500$z2$s1", DEWEY_CLASS + "765 0#$b500$z2$s1"),
    Case("indicator-1", DEWEY_CLASS + "683 ##$iText", DEWEY_CLASS + "683 2#$iText"),
    Case("indicator-1", ITALIAN_CLASS + "686 4#$tImola", ITALIAN_CLASS + "686 3#$tImola"),
    Case("indicator-2", "086 06$aA 1.1:", "086 0#$aA 1.1:"),
    Case("indicator-2", DEWEY_CLASS + "683 00$iText", DEWEY_CLASS + "683 0#$iText"),
    Case("indicator-obsolete", "086 15$aCS13", "086 1#$aCS13"),
    Case("subfield-undefined", "086 0#$aA 1.1:$5DLC", "086 0#$aA 1.1:$9DLC"),
    Case("subfield-undefined", DEWEY_CLASS + "765 0#$b510$0x", BUILT_NUMBER + "085 ##$81$b599$0x"),
    Case("subfield-repeated", "086 0#$aA 1.1:$aA 2.1:", "086 0#$aA 1.1:$zA 2.1:$zA 3{dollar}a"),
    Case("subfield-repeated", ITALIAN_CLASS + "686 3#$81$82$tImola", "086 0#$81$82$aA 1.1:"),
    Case("subfield-empty", "086 0#$z $aA 1.1:", "086 0#$z{dollar}$aA 1.1:"),
    # Control subfields
    Case("link-syntax", "086 0#$81.2\\z$aA 1.1:", "086 0#$810.20\\x$aA 1.1:"),
    Case("linkage-syntax", "086 0#$688001$aA 1.1:", "880 0#$6086-01/{dollar}1/r$aA|086 0#$6880-01$aA 1.1:"),
    Case(
        "linkage-unpaired",
        "880 0#$6086-02$aA|086 0#$6880-01$aA 1.1:",
        "880 0#$6086-01$aA|086 0#$6880-01$aA 1.1:",
    ),
    Case("uri-invalid", "086 0#$aA 1.1:$1plain", "086 0#$aA 1.1:$0plain"),
    Case("uri-invalid", "086 0#$aA 1.1:$0http://a.test/b c", "086 0#$aA 1.1:$0http://a.test/b%20c"),
    # Spans, tables and the base
    Case("span-start", BUILT_NUMBER + "085 ##$81$b599$c600", BUILT_NUMBER + "085 ##$81$b599$w590$c600"),
    Case("span-start", ITALIAN_CLASS + "686 3#$tImola$c5", ITALIAN_CLASS + "686 3#$tImola$b4$c5"),
    Case("span-table", DEWEY_CLASS + "683 0#$iAdd$z2$a4$z2$c9", DEWEY_CLASS + "683 0#$iAdd$z2$a4$c9$z2$a1"),
    Case("table-unused", DEWEY_CLASS + "683 0#$iAdd$z1$z2$a4", DEWEY_CLASS + "683 0#$iAdd$z1$a09$z2$a4"),
    Case("table-unused", BUILT_NUMBER + "085 ##$b599$z1$81", "086 0#$aA 1.1:$zA 2.1:"),
    Case(
        "base-not-first",
        BUILT_NUMBER + "085 ##$81$z1$s09$b599",
        DEWEY_CLASS + "765 1#$81$z1$b09$z2$s4$z1$u094",
    ),
    # 085 and 765
    Case("root-without-digits", BUILT_NUMBER + "085 ##$81$b599$r1", BUILT_NUMBER + "085 ##$81$b599$r1$t09"),
    Case("base-missing", BUILT_NUMBER + "085 ##$81$z2$s4", BUILT_NUMBER + "085 ##$81$z2$s4|085 ##$81$b599"),
    Case(
        "synthesis-unlinked",
        BUILT_NUMBER + "085 ##$82$b599$z1$s09",
        BUILT_NUMBER + "085 ##$82$b599$z1$s09$u599.09",
    ),
    Case(
        "synthesis-unlinked",
        "082 04$a100|083 0#$a200|085 ##$b599$z1$s09",
        "082 04$a100|083 0#$a599.09|085 ##$b599$z1$s09",
    ),
    Case(
        "additions-combined",
        BUILT_NUMBER + "085 ##$81$b599$z1$s09$z2$s4",
        BUILT_NUMBER + "085 ##$81$b599$f0$z1$s9",
    ),
    Case(
        "sequence-repeated",
        BUILT_NUMBER + "085 ##$81.1$b599$z1$s09|085 ##$81.1$b599.09$z2$s4",
        BUILT_NUMBER + "085 ##$81.1$b599$z1$s09|085 ##$81.10$b599.09$z2$s4",
    ),
    Case(
        "chain-broken",
        BUILT_NUMBER + "085 ##$81.1$b598$z1$s09|085 ##$81.2$b599.09$z2$s4",
        "082 04$81$a516|085 ##$81.1$b500$s1|085 ##$81.2$b510$s6",
    ),
    Case("result-mismatch", BUILT_NUMBER + "085 ##$81$b599$z1$s08", BUILT_NUMBER + "085 ##$81$b599$z1$s09"),
    Case(
        "result-mismatch",
        BUILT_NUMBER + "085 ##$81$b599$z1$s09$u599.08",
        BUILT_NUMBER + "085 ##$81$b599|085 ##$81$z1$s09",
    ),
    Case("result-mismatch", "083 0#$z5$a4436|085 ##$z2$b44$s36", "083 0#$z2$a4436|085 ##$z2$b44$s36"),
    Case(
        "chain-broken",
        "083 0#$81$z2$a443|085 ##$81.1$z1$b4$s4|085 ##$81.2$z2$b44$s3",
        "083 0#$81$z2$a443|085 ##$81.1$z2$b4$s4|085 ##$81.2$z2$b44$s3",
    ),
    Case(
        "component-mismatch",
        "082 04$81$a599.0994|085 ##$81$b599|085 ##$81$z2$s43",
        "082 04$81$a833.914|085 ##$81$b833|085 ##$81$z1$s05",
    ),
    # 086
    Case("number-missing", "086 0#$81", "086 0#$zA 1.1:"),
    Case("source-missing", "086 ##$aA 1.1:", "086 ##$aA 1.1:$2sudocs"),
    Case("source-redundant", "086 1#$aX$2ordocs", "086 ##$aX$2ordocs"),
    Case("source-unknown", "086 ##$aX$2ordoc", "086 ##$aX$2ubtkl/2 "),
    Case("cancelled-is-current", "086 0#$aA 1.1:B$zA 1.1:B", "086 0#$aA 1.1:B$zA1.1:B|086 0#$zA 1.1:B"),
    Case("final-period", "086 0#$aA 1.1:9.", "086 0#$aA 1.1:V.$zA 1.1:9."),
    Case("sudoc-spacing", "086 0#$aA 1.1:2B", "086 0#$aA 1.1:2-B$zA1.1:"),
    Case("sudoc-malformed", "086 0#$ahello world", "086 0#$a35-SPECIAL:S.MIS.2|086 0#$aX/A.$zhello"),
    Case("sudoc-malformed", "086 0#$aA 13/28:AN 4", "086 0#$aIC 1 HOU.7:B 17|086 ##$aA 13/28$2ordocs"),
    Case("sudoc-malformed", "086 0#$aA 1.10/2;81-35", "086 0#$aY 4.AR 5/2 A:2009/115|086 0#$aGA 1.5/A-2:B"),
    Case("sudoc-malformed", "086 0#$aEP 1.23/2 600/2-77", "086 0#$aC 55.287/46-6|086 0#$aT 22.57"),
    Case("sudoc-malformed", "086 0#$aHE 20.2:HE 20.2:AL 1", "086 0#$aXJH:117-1|086 0#$aXJS:"),
    Case("sudoc-malformed", "086 0#$aEP 1.8:/9:981", "086 0#$aY 4.OV 2:CP:118-13"),
    Case("sudoc-malformed", "086 0#$aY 4.49:F 27", "086 0#$aY 4.2:C 44/C 17"),
    Case("sudoc-spacing", "086 0#$aE 9.17:T31/2019-20", "086 0#$aE 9.17:NREL/CP-6A20-79705"),
    Case("sudoc-spacing", "086 0#$aA 1.2: R 31", "086 0#$aFEM 1.209/43:48113CV001A"),
    Case("sudoc-spacing", "086 0#$aY 4. AR 5/3:R 31", "086 0#$aA 1.2:R 31/V. 1"),
    Case("sudoc-spacing", "086 0#$aA 1.2:R 31 /2", "086 0#$aA 1.2:R 31/V.1- /DRAFT"),
    Case("serial-stem", SERIAL + "086 0#$aY 4.W 36:S.HRG.99-1", SERIAL + "086 0#$aY 4.W 36:S.HRG."),
    Case("serial-stem", SERIAL + "086 0#$aGA 1.13:AIMD-9", SERIAL + "086 0#$aGA 1.13:AIMD-|086 0#$aA 1.10"),
    Case("serial-stem", SERIAL + "086 0#$aY 3.F 31/20:1/985", SERIAL + "086 0#$aY 3.F 31/20:1/5"),
    Case("source-doubtful", "086 1#$aTD 8.2:B 47/8", "086 1#$aEn40-568/2001E"),
    Case("serial-stem", SERIAL + "086 0#$aA 1.1:B", SERIAL + "086 0#$aA 1.1:B/"),
    Case("canada-spacing", "086 1#$aCS 13", "086 1#$aCS13$zCS 13-2"),
    # 683
    Case("text-missing", DEWEY_CLASS + "683 0#$tTopic", DEWEY_CLASS + "683 0#$tTopic$i."),
    Case("corresponding-field-context", DEWEY_CLASS + "683 1#$iText$p253", DEWEY_CLASS + "683 2#$iText$p253"),
    Case("corresponding-field-tag", DEWEY_CLASS + "683 2#$iText$p2530", DEWEY_CLASS + "683 2#$iText$p680"),
    Case("lcc-note-type", "084 0#$alcc|153 ##$aQ|683 2#$iText", "084 0#$alcc|153 ##$aQ|683 0#$iText"),
    # 686
    Case("instructions-context", ITALIAN_CLASS + "686 3#$o100", ITALIAN_CLASS + "686 2#$o100"),
    Case("edition-context", ITALIAN_CLASS + "686 3#$221", ITALIAN_CLASS + "686 2#$221"),
    Case("edition-missing", ITALIAN_CLASS + "686 0#$b100", ITALIAN_CLASS + "686 2#$b100"),
    Case(
        "edition-is-primary", ITALIAN_CLASS + "686 0#$220/eng", "084 8#$addc$c20$d21|153 ##$a100|686 0#$220"
    ),
    Case("number-redundant", ITALIAN_CLASS + "686 3#$z2$a4541", ITALIAN_CLASS + "686 3#$z2$a4541$c4549"),
    Case(
        "source-number-redundant", ITALIAN_CLASS + "686 2#$z2$b4$z2$o4", ITALIAN_CLASS + "686 2#$z2$b4$z1$o4"
    ),
    Case("topic-redundant", ITALIAN_CLASS + "686 3#$tBologna", ITALIAN_CLASS + "686 3#$tBologna est"),
    Case(
        "adaptation-unchanged",
        ITALIAN_CLASS + "686 3#$tImola$z2$b4541",
        ITALIAN_CLASS + "686 3#$tImola$z2$b4541$z2$a4542",
    ),
    Case("expansion-hierarchy", ITALIAN_CLASS + "686 1#$z2$b4541", ITALIAN_CLASS + "686 1#$z2$b454"),
    Case("expansion-hierarchy", ITALIAN_CLASS + "686 1#$z1$b454", ITALIAN_CLASS + "686 1#$z1$b454$z1$a4541"),
    Case("expansion-hierarchy", ITALIAN_CLASS + "686 1#$z2$b451$c453", ITALIAN_CLASS + "686 1#$z2$b451$c454"),
    Case("expansion-hierarchy", DEWEY_CLASS + "686 1#$b510.1", DEWEY_CLASS + "686 1#$b500"),
    Case("expansion-hierarchy", DEWEY_CLASS + "686 1#$b600", "084 0#$audc|153 ##$a51|686 1#$b6"),
    # The Classification record as a whole
    Case("class-number-missing", "084 0#$addc|153 ##$jCaption|683 0#$iText", "084 0#$addc|153 ##$jCaption"),
    Case("scheme-missing", "153 ##$a510|683 0#$iText", "153 ##$a510|680 0#$iText"),
]

# Faults that the converter never makes, but that an edited graph can have.
EDITS = [
    Edit("structure-owner", r"(<\S+canada-incomes#086-1> \S+#about>) \S+", r"\1 <urn:x:nothing>"),
    Edit("structure-marc", r'"086 1#\$aCS13-211"', '"CS13-211"'),
    Edit("structure-number", r'(#label> "CS13-211")', r"\1@en"),
    Edit("structure-synthesis", r"(wien-kueche#085-1> \S+#type>) \S+", r"\1 <urn:x:Other>"),
    Edit("structure-step", r'(mammals#085-1> \S+#position>) "1"', r'\1 "0"'),
    Edit(
        "structure-instruction",
        r"(\S+T2--4541#683-1> \S+#type>) \S+#SpecialArrangement> \.",
        r"\g<0>\n\1 <{mc}GeneralApplication> .",
    ),
    Edit(
        "structure-relationship",
        r"(\S+ \S+#type>) \S+#Adaptation> \.",
        r"\g<0>\n\1 <{mc}ImplementedOption> .",
    ),
    Edit("chain-broken", r'(mammals#085-1> \S+#result>) "599.09"', r'\1 "599.08"'),
    Edit("expansion-hierarchy", r'(#686-1-b1> \S+#label>) "T2--4541"', r'\1 "T2--46"'),
    Edit("source-missing", r"\S+canada-incomes#086-1-a1> \S+/source> \S+ \.", ""),
]
