"""The sheet of `--offices`: a library's own names, or a List of Classes."""

import pytest

from marc2rdf import InputError
from marc2rdf.inputs.sheets.offices import read_local_names
from marc2rdf.numbers.offices import OfficeName
from tests.support.records import record
from tests.support.running import converted


@pytest.fixture
def sheet(tmp_path):
    """A function that saves some text as a sheet, and returns the file's name."""

    def save(text):
        file = tmp_path / "offices.csv"
        file.write_text(text)
        return str(file)

    return save


@pytest.mark.parametrize(
    "text",
    [
        "SuDoc Number,Issuing Agency,Title,Item Number\nA 13.28:,Forest Service,Maps,0080-G\n",
        "List of Classes\n\nItem No.\tTITLE\tClass Stem\n0080-G\tMaps\ta13.28\n",
        "Stem,Title\nA 13,\nA 13.28:(date),Maps\nStem,Title\n",
    ],
)
def test_a_list_of_classes_is_known_by_its_headings(sheet, text):
    assert read_local_names(sheet(text)).by_symbol == {"A 13.28:": OfficeName("Maps")}


def test_later_titles_of_a_stem_are_its_other_names(sheet):
    names = read_local_names(sheet("Stem,Title\nA 13.28:,Maps\nA 13.28:,Atlases\nA 13.28:,Maps\n"))
    assert names.by_symbol == {"A 13.28:": OfficeName("Maps", other_names=("Atlases",))}


def test_a_title_for_part_of_a_stem_is_passed_over_with_a_warning(sheet):
    file = sheet("Stem,Title\nA 13.28:,Maps\nY 3.T 25:2,General Publications\n")
    result = converted(record("001 a", "086 0#$aY 3.T 25:7/4"), offices=file)
    assert b"General Publications" not in result.triples
    (warning,) = result.summary.warnings
    assert "1 row gave no title to a stem (3)" in warning


def test_a_library_may_name_any_division_and_give_other_names(sheet):
    text = "symbol,name,other names\nA,Farms\na13,Woods,FS; Trees\nA 13.20-29,Map Room\nA 13.28:,Maps\n"
    assert read_local_names(sheet(text)).by_symbol == {
        "A": OfficeName("Farms"),
        "A 13": OfficeName("Woods", other_names=("FS", "Trees")),
        "A 13.20-29": OfficeName("Map Room"),
        "A 13.28:": OfficeName("Maps"),
    }


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("A 13,Woods\nForest Service,A 13\n", "row 2: 'Forest Service' is not the symbol"),
        ("A 13,\n", "row 1: the second column has no name"),
        ("A 13.28:,0080-G,Maps\n", "row 1: the second column has the item number"),
        ("A 13,Woods,Trees\n", "row 1: 'Trees' is not an IRI"),
        ('A 13,"Woods\nA 1,Farms\n', "row 1: a quotation mark is never closed"),
        ("HE 20.6900-7050,Ours\n", "HE 20.7000-7999 and HE 20.6900-7050 overlap"),
    ],
)
def test_a_mistake_in_a_librarys_own_names_is_refused(sheet, text, complaint):
    with pytest.raises(InputError, match=complaint):
        read_local_names(sheet(text))
