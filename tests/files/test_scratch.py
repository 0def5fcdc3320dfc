import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from marc2rdf import OutputError
from marc2rdf.files.scratch import DiskSet, scratch_database, scratch_file, scratch_folder


def test_a_set_on_disk_has_each_member_once_in_sorted_order():
    with closing(DiskSet()) as members:
        assert not members
        members.update(["b", "10", "b", "9"])
        assert members.add("a")
        assert not members.add("a")
        assert list(members) == ["10", "9", "a", "b"]
        assert len(members) == 4
        assert "9" in members
        assert "09" not in members


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_blamed_on_the_temporary_folder(monkeypatch):
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda buffering: Path("/dev/full").open("r+b", buffering))  # noqa: SIM115
    with scratch_file() as file:
        file.write(b"held in the buffer")
        with pytest.raises(OutputError, match="temporary folder cannot be written"):
            file.seek(0)


def test_a_full_database_is_blamed_on_the_temporary_folder():
    database = scratch_database("CREATE TABLE texts (text); PRAGMA max_page_count = 3")
    with closing(database), pytest.raises(OutputError, match="temporary folder cannot be written"):
        database.execute("INSERT INTO texts VALUES (?)", ("x" * 100_000,))


@pytest.mark.parametrize("scratch", [scratch_file, scratch_folder])
def test_an_error_from_elsewhere_passes_through_unchanged(scratch):
    with pytest.raises(BrokenPipeError), scratch():
        raise BrokenPipeError
