"""Outputs that must be refused."""

import io

import pytest

import marc2rdf
from marc2rdf import OptionError, OutputError
from tests.support.records import documents, iso2709

RECORDS = iso2709(documents(3))


def test_a_stream_that_takes_text_is_refused():
    with pytest.raises(OutputError, match="binary mode"):
        marc2rdf.convert(RECORDS, io.StringIO())


def test_an_output_never_replaces_an_input(tmp_path):
    input_file = tmp_path / "in.mrc"
    input_file.write_bytes(RECORDS)

    with pytest.raises(OutputError, match="is an input"):
        marc2rdf.convert(tmp_path, input_file, format="nt")

    assert input_file.read_bytes() == RECORDS
    assert list(tmp_path.iterdir()) == [input_file]


@pytest.mark.parametrize("name", ["out.mrc", "out.MRK.gz", "out.tar"])
def test_rdf_is_not_written_under_a_name_that_promises_another_format(name, tmp_path):
    with pytest.raises(OptionError, match="cannot be"):
        marc2rdf.convert(RECORDS, tmp_path / name)
