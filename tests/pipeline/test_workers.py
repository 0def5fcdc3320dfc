import multiprocessing
import socket
import threading

import pytest
from distributed import LocalCluster

import marc2rdf
from tests.support import records
from tests.support.running import converted, run
from tests.support.servers import free_port

# Several batches, with a repeat, a clash and a fault that lie in other batches than their firsts.
MANY = [
    *records.documents(1700),
    *records.documents(1),
    records.record("001 d2", "086 ##$aOther"),
    records.record("086 0#$aX"),
]


@pytest.fixture(scope="module")
def files():
    return [records.iso2709(MANY), records.marcxml(records.documents(1200, start=1600))]


def once_under_way(action):
    """Make a listener that acts when the first results have come back."""
    is_under_way = threading.Event()

    class Watcher(marc2rdf.Listener):
        def on_progress(self, stage, done, total):
            if not is_under_way.is_set():
                is_under_way.set()
                action()

    return Watcher()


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
    assert (
        run("convert", "-", "-j2", input=files[0]).stdout
        == run("convert", "-", "-j1", input=files[0]).stdout
        != b""
    )


def test_findings_are_the_same_on_any_number_of_processes(files):
    one, two = (
        list(marc2rdf.validate(files, options=marc2rdf.Options(jobs=jobs)).findings()) for jobs in (1, 2)
    )
    assert [finding.rule for finding in one] == ["id-duplicate", "source-missing", "id-missing"]
    assert two == one


def test_a_worker_that_dies_fails_the_run(files, tmp_path):
    killer = once_under_way(lambda: multiprocessing.active_children()[0].kill())
    with pytest.raises(marc2rdf.WorkerError, match="a worker died"):
        marc2rdf.convert(files * 5, tmp_path / "out.nt", options=marc2rdf.Options(jobs=2), listener=killer)
    assert list(tmp_path.iterdir()) == []


@pytest.fixture
def cluster():
    arguments = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "threads_per_worker": 1,
        "silence_logs": 50,
    }
    with LocalCluster(n_workers=2, **arguments) as started:
        yield started


def test_a_cluster_gives_the_same_output_although_it_loses_a_worker(files, cluster, tmp_path):
    process = cluster.workers[0].process.process
    killer = once_under_way(lambda: process._process.kill())
    options = marc2rdf.Options(scheduler=cluster.scheduler_address)
    marc2rdf.convert(files * 3, tmp_path / "out.nt", options=options, listener=killer)
    assert not process.is_alive()
    assert (tmp_path / "out.nt").read_bytes() == converted(files).triples


def test_a_scheduler_that_is_not_there(monkeypatch):
    monkeypatch.setattr("marc2rdf.pipeline.cluster._CONNECT_SECONDS", 0.3)
    with pytest.raises(marc2rdf.WorkerError, match="no Dask scheduler answers"):
        converted(records.documents(1), scheduler=f"tcp://127.0.0.1:{free_port()}")
