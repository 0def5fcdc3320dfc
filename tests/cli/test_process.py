"""The command as a process: pipes, disks, signals and terminals."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from tests.support.needs import EXAMPLES
from tests.support.records import documents, iso2709
from tests.support.running import COMMAND, run

FULL_DEVICE = Path("/dev/full")  # Every write to it fails, as on a full disk.

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, limits and terminals")
needs_full_device = pytest.mark.skipif(not FULL_DEVICE.exists(), reason="needs /dev/full")


def file_size_limit(size):
    """Return a `preexec_fn` after which no file can grow beyond `size` bytes, as if the disk were full."""
    import resource

    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def restore_ctrl_c():
    """Undo what a shell does to its background jobs, which inherit an ignored SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_a_closed_pipe_ends_quietly(tmp_path):
    (tmp_path / "in.mrc").write_bytes(iso2709(documents(2000)))
    command = [*COMMAND, "convert", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert process.stderr.read() == b""
        assert process.wait() == 141


@pytest.mark.parametrize("start", [b"PK\x03\x04", b"@prefix a: <urn:a> ."], ids=["zip", "RDF"])
def test_a_full_temporary_folder_is_named(start):
    # Both kinds of input are copied to the temporary folder when they come through a pipe.
    result = run("validate", "-", input=start + b" " * 10_000, preexec_fn=file_size_limit(5000))
    assert result.message == (
        "marc2rdf: the temporary folder cannot be written: File too large; TMPDIR chooses another\n"
    )


@pytest.mark.parametrize("command", ["load --store store", "query summary"])
def test_a_full_temporary_folder_is_not_blamed_on_the_store(command, tmp_path):
    records = iso2709(documents(1000))
    result = run(*command.split(), "-", input=records, cwd=tmp_path, preexec_fn=file_size_limit(1_000_000))
    assert result.returncode == 2
    assert result.message.startswith("marc2rdf: the temporary folder cannot be written: ")


def test_a_full_disk_leaves_no_file(tmp_path):
    result = run("convert", EXAMPLES, "-o", "out.ttl", cwd=tmp_path, preexec_fn=file_size_limit(5000))
    assert result.returncode == 2
    assert result.message == "marc2rdf: out.ttl: cannot be written: File too large\n"
    assert list(tmp_path.iterdir()) == []


@needs_full_device
def test_a_full_standard_output_is_reported():
    with FULL_DEVICE.open("wb") as full:
        result = run("convert", EXAMPLES, stdout=full)
    assert result.returncode == 2
    assert result.message == "marc2rdf: the output: cannot be written: No space left on device\n"


@needs_full_device
@pytest.mark.parametrize(
    "argument", [EXAMPLES, "missing.mrc", "--no-such-flag"], ids=["summary", "error", "usage error"]
)
def test_a_full_standard_error_is_not_taken_for_done(argument):
    with FULL_DEVICE.open("wb") as full:
        result = subprocess.run([*COMMAND, "convert", argument], stdout=subprocess.DEVNULL, stderr=full)
    assert result.returncode == 2


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    ("signal_number", "message", "status"),
    [
        pytest.param(signal.SIGINT, b"marc2rdf: interrupted\n", 130, id="SIGINT"),
        pytest.param(signal.SIGTERM, b"", 143, id="SIGTERM"),
    ],
)
def test_an_interruption_leaves_no_file(tmp_path, signal_number, message, status, jobs):
    with subprocess.Popen(
        [*COMMAND, "convert", "-", "-o", "out.nt", "-j", str(jobs)],
        cwd=tmp_path,
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=restore_ctrl_c,
    ) as process:
        # The input stays open, so the command is still running once some output has been written.
        process.stdin.write(iso2709(documents(20)) * 1000)
        process.stdin.flush()
        while not any(path.stat().st_size for path in tmp_path.iterdir()):
            time.sleep(0.02)
        os.killpg(process.pid, signal_number)  # A terminal signals the workers too.
        _, printed = process.communicate(timeout=60)
    assert printed == message
    assert process.returncode == status
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("signal_number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)], ids=["SIGINT", "SIGTERM"]
)
def test_a_query_can_be_interrupted_in_the_engine(signal_number, status, tmp_path):
    endless_query = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"
    with subprocess.Popen(
        [*COMMAND, "query", endless_query, EXAMPLES],
        stderr=subprocess.PIPE,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        preexec_fn=restore_ctrl_c,
    ) as process:
        try:
            assert b"records read" in process.stderr.readline()
            time.sleep(0.3)  # The query starts just after the summary.
            process.send_signal(signal_number)
            assert process.wait(timeout=30) == status
        finally:
            process.kill()
    assert list(tmp_path.iterdir()) == []


def test_a_terminal_gets_a_progress_bar(tmp_path):
    screen, terminal = os.openpty()
    command = [*COMMAND, "convert", EXAMPLES, "-o", tmp_path / "out.ttl"]
    subprocess.run(command, stderr=terminal, env=os.environ | {"TERM": "xterm"}, check=True)
    shown = os.read(screen, 100_000).decode()
    os.close(screen)
    os.close(terminal)
    assert "Reading" in shown
    assert "20 records read" in shown
