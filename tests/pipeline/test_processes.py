"""Both kinds of worker process answer, and the loss of either is noticed."""

import operator
import os
import subprocess
import sys
import threading
import time
from functools import partial

import pytest

from marc2rdf.pipeline.processes import FunctionWorker, ModuleWorker, WorkerLostError

# Both kinds of worker are asked to call a function, given as `functools.partial(function, argument)`.
CALLING_MODULE = """
import operator, sys
from marc2rdf.pipeline.channels import PipeChannel, answer_requests
answer_requests(PipeChannel(sys.stdin.buffer, sys.stdout.buffer), operator.call)
"""


@pytest.fixture
def calling_module(tmp_path, monkeypatch):
    (tmp_path / "calling.py").write_text(CALLING_MODULE)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), *sys.path]))
    return "calling"


@pytest.fixture(params=["function", "module"])
def worker(request, calling_module):
    started = FunctionWorker(operator.call) if request.param == "function" else ModuleWorker(calling_module)
    yield started
    started.stop()


def test_messages_larger_than_any_buffer_arrive_whole(worker):
    content = bytes(range(256)) * 20_000
    assert worker.ask(partial(bytes.upper, content)) == content.upper()
    assert worker.ask(partial(len, content)) == len(content)


def test_a_worker_that_dies_during_a_request_is_lost_for_good(worker):
    with pytest.raises(WorkerLostError):
        worker.ask(partial(os._exit, 1))
    with pytest.raises(WorkerLostError):
        worker.ask(partial(len, ""))


def test_killing_a_worker_releases_the_thread_that_waits_for_it(worker):
    threading.Timer(0.1, worker.kill).start()
    with pytest.raises(WorkerLostError):
        worker.ask(partial(time.sleep, 600))


def test_a_module_worker_does_not_run_an_unguarded_script_again(calling_module, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from marc2rdf.pipeline.processes import ModuleWorker\n"
        "open('runs.txt', 'a').write('run')\n"
        f"print(ModuleWorker({calling_module!r}).ask(int))\n"
    )
    assert subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True) == "0\n"
    assert (tmp_path / "runs.txt").read_text() == "run"
