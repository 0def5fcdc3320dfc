"""A run gives the same results in one process, in a pool and on a cluster, and a lost worker never hangs it."""

import logging
import multiprocessing
import os
import socket
import subprocess
import sys

import pytest
from distributed import LocalCluster

import marc2rdf
from marc2rdf.inputs.sources import Inputs
from marc2rdf.pipeline.file_ranges import RangeFinder
from tests.support import records
from tests.support.running import converted, run
from tests.support.servers import free_port

# Enough for several batches. The last three records lie in another batch than the records that they repeat.
MANY_RECORDS = [
    *records.documents(1700),
    *records.documents(1),  # An exact repeat.
    records.record("001 d2", "086 ##$aOther"),  # Another record with a taken id, and without a source.
    records.record("086 0#$aX"),  # A record without an id.
]


@pytest.fixture(scope="module")
def files():
    """Return two files, of which the second repeats the last hundred documents of the first."""
    return [records.iso2709(MANY_RECORDS), records.marcxml(records.documents(1200, start=1600))]


class OnceUnderWay(marc2rdf.Listener):
    """A listener that calls `action` once, when the first results have come back."""

    def __init__(self, action):
        self._action = action
        self._has_acted = False

    def on_progress(self, stage, done, total):
        if not self._has_acted:
            self._has_acted = True
            self._action()


@pytest.mark.parametrize("jobs", [2, 3])
def test_the_output_is_the_same_on_spawned_processes(files, jobs, monkeypatch):
    monkeypatch.setattr(multiprocessing, "get_start_method", lambda allow_none: "spawn")
    assert converted(files, jobs=jobs) == converted(files, jobs=1)


def test_a_programs_default_timeout_for_sockets_does_not_reach_the_workers(files):
    socket.setdefaulttimeout(0.001)
    try:
        assert converted(files, jobs=2) == converted(files, jobs=1)
    finally:
        socket.setdefaulttimeout(None)


def test_the_command_gives_the_same_bytes_on_several_processes(files):
    on_one = run("convert", "-", "-j1", input=files[0]).stdout
    on_two = run("convert", "-", "-j2", input=files[0]).stdout
    assert on_one != b""
    assert on_two == on_one


@pytest.mark.skipif(sys.platform != "linux", reason="workers are forked only on Linux")
def test_a_script_without_a_main_guard_can_use_forked_workers(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import marc2rdf\n"
        "print(marc2rdf.convert(b'086 0#$aA 1:', 'out.nt', options=marc2rdf.Options(jobs=2)).records)\n"
    )
    assert subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True) == "1\n"


def test_findings_are_the_same_on_any_number_of_processes(files):
    on_one = list(marc2rdf.validate(files, options=marc2rdf.Options(jobs=1)).findings())
    on_two = list(marc2rdf.validate(files, options=marc2rdf.Options(jobs=2)).findings())
    assert [finding.rule for finding in on_one] == ["id-duplicate", "source-missing", "id-missing"]
    assert on_two == on_one


def test_a_worker_that_dies_fails_the_run(files, tmp_path):
    killer = OnceUnderWay(lambda: multiprocessing.active_children()[0].kill())
    with pytest.raises(marc2rdf.WorkerError, match="a worker died"):
        marc2rdf.convert(files * 5, tmp_path / "out.nt", options=marc2rdf.Options(jobs=2), listener=killer)
    assert list(tmp_path.iterdir()) == []


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        silence_logs=logging.CRITICAL,
    ) as local_cluster:
        yield local_cluster


@pytest.fixture
def saved_files(files, tmp_path):
    paths = [tmp_path / "records.mrc", tmp_path / "records.xml"]
    for path, content in zip(paths, files, strict=True):
        path.write_bytes(content)
    return paths


def test_batches_are_found_in_their_files_and_read_again(saved_files):
    finder = RangeFinder()
    batches = list(Inputs(saved_files * 2, marc2rdf.Options(), accept_rdf=False, output=None).source_items())

    places = [finder.find(batch) for batch in batches]

    assert [place.read() for place in places] == batches
    saved_files[0].write_bytes(b"Another file under the same name")
    assert places[0].read() is None


@pytest.mark.parametrize(
    "stray", [b"\n", b"\x1d", b"not a record", b"\x1d\x1d "], ids=["filler", "terminator", "text", "several"]
)
@pytest.mark.parametrize("records_before", [0, 250, 500])
def test_a_batch_with_stray_bytes_is_found_as_it_is_or_not_at_all(tmp_path, stray, records_before):
    record = records.iso2709(records.documents(1))
    path = tmp_path / "records.mrc"
    path.write_bytes(record * (records_before + 1) + stray + record * 1000)
    finder = RangeFinder()

    for batch in Inputs([path], marc2rdf.Options(), accept_rdf=False, output=None).source_items():
        place = finder.find(batch)
        assert place is None or place.read() == batch


def test_a_batch_is_not_looked_for_in_a_file_that_has_replaced_its_own(saved_files, tmp_path):
    path = saved_files[0]
    finder = RangeFinder()
    first, second, *_ = Inputs([path], marc2rdf.Options(), accept_rdf=False, output=None).source_items()
    assert finder.find(first) is not None

    _, record = second.frames[100]
    newer = tmp_path / "newer.mrc"
    newer.write_bytes(path.read_bytes().replace(record, record.replace(b"Title", b"Other")))
    os.utime(newer, (0, 0))
    newer.replace(path)

    assert finder.find(second) is None


def test_processes_give_the_same_output_although_a_file_is_touched_under_them(saved_files, tmp_path):
    toucher = OnceUnderWay(lambda: os.utime(saved_files[1], (0, 0)))

    marc2rdf.convert(saved_files, tmp_path / "out.nt", options=marc2rdf.Options(jobs=2), listener=toucher)

    assert (tmp_path / "out.nt").read_bytes() == converted(saved_files, jobs=1).triples


def test_a_cluster_that_lacks_the_files_gets_their_bytes(saved_files, cluster, monkeypatch):
    # Only this process is patched, so the workers find that their file is not the one that is meant.
    monkeypatch.setattr("marc2rdf.pipeline.file_ranges._version_of", lambda stream: (0, 0))

    on_cluster = converted(saved_files, scheduler=cluster.scheduler_address)

    assert on_cluster.triples == converted(saved_files).triples


def test_a_cluster_gives_the_same_output_although_it_loses_a_worker(files, saved_files, cluster, tmp_path):
    worker_process = cluster.workers[0].process.process
    killer = OnceUnderWay(lambda: worker_process._process.kill())
    options = marc2rdf.Options(scheduler=cluster.scheduler_address)

    marc2rdf.convert(
        [*saved_files, *files, *saved_files], tmp_path / "out.nt", options=options, listener=killer
    )

    assert not worker_process.is_alive()
    assert (tmp_path / "out.nt").read_bytes() == converted(files).triples


def test_a_scheduler_that_does_not_answer_is_reported(monkeypatch):
    monkeypatch.setattr("marc2rdf.pipeline.cluster._CONNECT_SECONDS", 0.3)
    with pytest.raises(marc2rdf.WorkerError, match="no Dask scheduler answers"):
        converted(records.documents(1), scheduler=f"tcp://127.0.0.1:{free_port()}")
