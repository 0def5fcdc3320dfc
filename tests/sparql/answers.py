"""What each named question answers, for the tests of every store.

A case is a question's name, its parameters, and the rows of its answer, each with its values joined by " | ".
`ANSWERS` are for the example records, and `MORE_ANSWERS` for the records in `MORE`.
"""

ITALIAN = "20-ita"
NO_LINKS = " |  |  | "
GUIDE = (
    "forest-guide | sudocs | A 13.2:T 71 | Trees of the northern forests | Agriculture | A 13 | Forest Service"
    " | 9000000001 | 1979 | https://purl.library.example/trees"
)
SURVEY = (
    "river-survey | sudocs | I 19.3:1620 | Survey of the lower river | Interior | I 19 | Geological Survey"
    + NO_LINKS
)
COMMITTEE = "Y 4.IN 8/13 | Senate Committee on Interior and Insular Affairs"
OPTION = "(Opzione: chi preferisce può usare 229.22)"

ANSWERS = [
    ("expansions", {}, [f"{ITALIAN} | T2--454126 | Crevalcore | T2--4541 | Crevalcore | T2--454126"]),
    ("options", {}, [f"{ITALIAN} | 222.86 | Tobia | 229.22 | 229.22 | "]),
    ("adaptations", {}, [f"{ITALIAN} | 641.815 | Pane e focacce | Pizza | 641.824 | 641.815"]),
    ("other-editions", {}, [f"{ITALIAN} | T2--4771 | Crimea | 21"]),
    (
        "crosswalk",
        {},
        [
            f"229.22 | {ITALIAN} | 222.86 | option | Tobia",
            f"641.824 | {ITALIAN} | 641.815 | adaptation | Pizza",
            f"T2--4541 | {ITALIAN} | T2--454126 | expansion | Crevalcore",
        ],
    ),
    (
        "crosswalk",
        {"source_number": "t2—4541"},
        [f"T2--4541 | {ITALIAN} | T2--454126 | expansion | Crevalcore"],
    ),
    (
        "instructions",
        {},
        [
            f"{ITALIAN} | 222.86 | option | {OPTION} | 253 | Tobia",
            f"{ITALIAN} | 641.815 | general | Per le torte salate vedere 641.824 |  | Pane e focacce",
            f"{ITALIAN} | T2--4541 | arrangement | Ordinare i comuni per nome |  | Provincia di Bologna",
        ],
    ),
    ("instructions", {"type": "option"}, [f"{ITALIAN} | 222.86 | option | {OPTION} | 253 | Tobia"]),
    ("instructions", {"number": "222.86"}, [f"{ITALIAN} | 222.86 | option | {OPTION} | 253 | Tobia"]),
    ("instructions-citing", {"cited": "229.22"}, [f"229.22 | {ITALIAN} | 222.86 | {OPTION}"]),
    ("options-implemented", {}, [f"{ITALIAN} | 222.86 | 229.22 | {OPTION}"]),
    (
        "number-building",
        {"number": "599/.0994"},
        [
            "mammals | 599.0994 | 1 | 599 |  | 09 | T1--09 | 599.09 |  | ",
            "mammals | 599.0994 | 2 | 599.09 |  | 94 | T2--94 | 599.0994 | Australia | 23",
        ],
    ),
    (
        "number-building",
        {"record": "wien-kueche"},
        [
            "wien-kueche | 641.5943613 |  | 641.59 |  |  |  |  |  | ",
            "wien-kueche | 641.5943613 |  |  |  | 43613 | T2--43613 |  |  | ",
        ],
    ),
    (
        "works-by-component",
        {"component": "T2--436"},
        ["wien-kueche | Kochen in Wien : Rezepte aus drei Jahrhunderten | 641.5943613 | T2--43613 |  | "],
    ),
    (
        "works-by-component",
        {"component": "500"},
        ["mammals | Mammals of Australia | 599.0994 | 599 | Mammals | 23"],
    ),
    (
        "component-usage",
        {},
        [
            "333.7-333.9:16 | 1 |  | ",
            "333.95 | 1 |  | ",
            "346.046 | 1 |  | ",
            "599 | 1 | Mammals | 23",
            "641.59 | 1 |  | ",
            "T1--09 | 1 |  | ",
            "T2--43613 | 1 |  | ",
            "T2--94 | 1 | Australia | 23",
        ],
    ),
    (
        "documents",
        {},
        [
            "canada-incomes | gccn | CS13-211 | Family incomes in Canada |  |  | " + NO_LINKS,
            "oregon-rules | ordocs | HEU/G74.3C49 | Rules for child care in Oregon |  |  | " + NO_LINKS,
            "annual-report | sudocs | A 1.1: | Annual report on farming | Agriculture | A 1 | Department of Agriculture"
            + NO_LINKS,
            GUIDE,
            "forest-map | sudocs | A 13.28:F 61/2/981 | Forest trails : a visitor's map | Agriculture | A 13 | Forest Service"
            + NO_LINKS,
            "forest-map-online | sudocs | A 13.28:F 61/2/981 | Forest trails, online edition | Agriculture | A 13 | Forest Service"
            + NO_LINKS,
            SURVEY,
            "river-survey | sudocs | Y 4.IN 8/13:R 52 | Survey of the lower river | Congress | "
            + COMMITTEE
            + NO_LINKS,
        ],
    ),
    (
        "documents",
        {"agency": "i"},
        [SURVEY],
    ),
    (
        "documents",
        {"stem": "a13.2"},
        [GUIDE],
    ),
    ("documents", {"agency": "Department of the Interior"}, [SURVEY]),
    ("documents", {"number": "a13.2: t71"}, [GUIDE]),
    ("documents", {"number": "A 13.2:T 71", "agency": "A"}, [GUIDE]),
    ("documents", {"number": "A 1.32:T 71"}, []),
    ("documents", {"oclc": "9000000001"}, [GUIDE]),
    ("documents", {"office": "i19"}, [SURVEY]),
    ("documents", {"office": "U.S. geological survey"}, [SURVEY]),
    ("documents", {"from": "a2", "to": "A 13.2"}, [GUIDE]),
    ("documents", {"from": "A 13.28:G", "to": "i"}, [SURVEY]),
    (
        "documents-by-office",
        {},
        [
            "A 13 | Forest Service | 3",
            "A 1 | Department of Agriculture | 1",
            "I 19 | Geological Survey | 1",
            f"{COMMITTEE} | 1",
        ],
    ),
    ("documents-by-agency", {}, ["A | Agriculture | 4", "I | Interior | 1", "Y | Congress | 1"]),
    (
        "cancelled-numbers",
        {"cancelled": "a1.1/3:984/"},
        ["annual-report | A 1.1/3:984 | A 1.1: | Annual report on farming"],
    ),
    ("shared-numbers", {}, ["A 13.28:F 61/2/981 | 2"]),
    (
        "summary",
        {},
        [
            "works | 10",
            "syntheses | 4",
            "synthesis steps | 5",
            "synthesis components | 2",
            "government document fields | 8",
            "schemes and tables | 4",
            "classes | 8",
            "application instructions | 3",
            "relationships to source | 4",
        ],
    ),
]

# What the examples lack: a 686 with two topics, a 765, captions in other editions than the one cited, works with
# only an 082, and an 085 that only lists components. Read these with --all-dewey.
MORE = b"""
001 istanbul
084 8#$addc$c20$etur
153 ##$z2$a56226$jIstanbul
686 3#$tEurope$z2$b49618$tAsia$z2$b563$z2$a5623

001 food
084 8#$addc$c20$etur
153 ##$a641.5956226
765 0#$b641.59$z2$s56226

084 0#$addc$c23
153 ##$z2$a43$jGermany

084 0#$addc$c21$eger
153 ##$z2$a43$jDeutschland

001 plain
082 04$a641.5956226$220/tur

001 english
082 04$a641.5956226$220

001 pies
084 8#$addc$c19$etur
153 ##$a641.815
686 0#$b641.8

001 in-source
082 04$a641.8$219
245 10$aIn English

001 in-translation
082 04$a641.8$219/tur
245 10$aIn Turkish

001 in-another-edition
082 04$a641.8$218

001 listed
082 04$81$a362.70943$222/ger
085 ##$81$z2$s43
085 ##$81$b362.7
085 ##$81$z1$s05
"""
PARTS = [
    "1 | 3627 | base | 362.7",
    "2 | 09 | joining | ",
    "3 | 43 | added | T2--43",
    "4 |  | absent | T1--05",
]
AT_THE_OLD_NUMBER = [
    "in-source | 641.8 | 641.815 | other-edition | 641.8 | In English | from",
    "in-translation | 641.8 | 641.815 | other-edition | 641.8 | In Turkish | from",
]
MORE_ANSWERS = [
    ("number-parts", {"record": "listed"}, [f"listed | 362.70943 | {part}" for part in PARTS]),
    (
        "number-parts",
        {"number": "641.5956226"},
        [
            "food | 641.5956226 | 1 | 64159 | base | 641.59",
            "food | 641.5956226 | 2 | 56226 | added | T2--56226",
        ],
    ),
    (
        "adaptations",
        {},
        [
            "20-tur | T2--56226 | Istanbul | Europe | T2--49618 | T2--56226",
            "20-tur | T2--56226 | Istanbul | Asia | T2--563 | T2--5623",
        ],
    ),
    (
        "crosswalk",
        {},
        [
            "641.8 | 19-tur | 641.815 | other-edition | ",
            "T2--49618 | 20-tur | T2--56226 | adaptation | Europe",
            "T2--563 | 20-tur | T2--5623 | adaptation | Asia",
        ],
    ),
    (
        "works-affected",
        {},
        [
            *AT_THE_OLD_NUMBER,
            "plain | 641.5956226 | T2--56226 | adaptation | T2--49618 |  | to",
            "plain | 641.5956226 | T2--56226 | adaptation | T2--563 |  | ",
        ],
    ),
    ("works-affected", {"class": "641.815"}, AT_THE_OLD_NUMBER),
    (
        "works-by-component",
        {"component": "T2--"},
        [
            "listed |  | 362.70943 | T2--43 | Deutschland | 21-ger",
            "plain |  | 641.5956226 | T2--56226 | Istanbul | 20-tur",
        ],
    ),
    (
        "component-usage",
        {},
        [
            "362.7 | 1 |  | ",
            "641.59 | 1 |  | ",
            "T1--05 | 1 |  | ",
            "T2--43 | 1 | Deutschland | 21-ger",
            "T2--56226 | 1 | Istanbul | 20-tur",
        ],
    ),
]


def as_text(rows):
    """Write rows as the cases above do."""
    return [" | ".join("" if value is None else str(value) for value in row) for row in rows]
