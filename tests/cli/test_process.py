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

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, limits and terminals")


@posix_only
def test_a_closed_pipe_ends_quietly(tmp_path):
    (tmp_path / "in.mrc").write_bytes(iso2709(documents(2000)))
    with subprocess.Popen(
        [*COMMAND, "convert", tmp_path], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def limit_file_size():
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))


@posix_only
@pytest.mark.parametrize("start", [b"PK\x03\x04", b"@prefix a: <urn:a> ."], ids=["zip", "RDF"])
def test_a_full_temporary_folder_is_named(start):
    done = run("validate", "-", input=start + b" " * 10_000, preexec_fn=limit_file_size)
    assert (
        done.message
        == "marc2rdf: the temporary folder cannot be written: File too large; TMPDIR chooses another\n"
    )


@posix_only
def test_a_full_disk_leaves_no_file(tmp_path):
    done = run("convert", EXAMPLES, "-o", "out.ttl", cwd=tmp_path, preexec_fn=limit_file_size)
    assert (done.returncode, done.message) == (2, "marc2rdf: out.ttl: cannot be written: File too large\n")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_standard_output():
    with Path("/dev/full").open("wb") as full:
        done = run("convert", EXAMPLES, stdout=full)
    assert (done.returncode, done.message) == (
        2,
        "marc2rdf: the output: cannot be written: No space left on device\n",
    )


@posix_only
@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    ("name", "ending"), [("SIGINT", (b"marc2rdf: interrupted\n", 130)), ("SIGTERM", (b"", 143))]
)
def test_an_interruption_leaves_no_file(tmp_path, name, ending, jobs):
    command = [*COMMAND, "convert", "-", "-o", "out.nt", "-j", str(jobs)]
    # A shell hands its background jobs an ignored SIGINT.
    session = {"start_new_session": True, "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(
        command, cwd=tmp_path, stdin=subprocess.PIPE, stderr=subprocess.PIPE, **session
    ) as process:
        process.stdin.write(iso2709(documents(20)) * 1000)
        process.stdin.flush()
        while not any(path.stat().st_size for path in tmp_path.iterdir()):
            time.sleep(0.02)
        os.killpg(process.pid, getattr(signal, name))
        assert (process.communicate(timeout=60)[1], process.returncode) == ending
    assert list(tmp_path.iterdir()) == []


@posix_only
def test_a_terminal_gets_a_progress_bar(tmp_path):
    terminal, child_side = os.openpty()
    environment = os.environ | {"TERM": "xterm"}
    subprocess.run(
        [*COMMAND, "convert", EXAMPLES, "-o", tmp_path / "out.ttl"],
        stderr=child_side,
        env=environment,
        check=True,
    )
    shown = os.read(terminal, 100_000).decode()
    for descriptor in (terminal, child_side):
        os.close(descriptor)
    assert "Reading" in shown
    assert "20 records read" in shown


@posix_only
@pytest.mark.parametrize("command", [["load", "--store", "store"], ["query", "summary"]])
def test_a_full_temporary_folder_is_not_blamed_on_the_store(command, tmp_path):
    def limit():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (1_000_000, 1_000_000))

    done = run(*command, "-", input=iso2709(documents(1000)), cwd=tmp_path, preexec_fn=limit)
    assert (done.returncode, done.message[:50]) == (2, "marc2rdf: the temporary folder cannot be written: ")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("arguments", [[EXAMPLES], ["missing.mrc"], ["--no-such-flag"]])
def test_a_full_standard_error_is_not_taken_for_done(arguments):
    with Path("/dev/full").open("wb") as full:
        assert (
            subprocess.run(
                [*COMMAND, "convert", *arguments], stdout=subprocess.DEVNULL, stderr=full
            ).returncode
            == 2
        )


@posix_only
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", 143)])
def test_a_query_can_be_interrupted_in_the_engine(name, status, tmp_path):
    endless = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"
    with subprocess.Popen(
        [*COMMAND, "query", endless, EXAMPLES],
        stderr=subprocess.PIPE,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert b"records read" in process.stderr.readline()
            time.sleep(0.3)
            process.send_signal(getattr(signal, name))
            assert process.wait(timeout=30) == status
        finally:
            process.kill()
    assert list(tmp_path.iterdir()) == []
