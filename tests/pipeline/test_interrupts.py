"""An interruption gives work under way its time."""

import threading
import time

import pytest

from marc2rdf.pipeline.interrupts import interruptible


def test_work_is_awaited_when_the_interruption_comes_as_its_thread_starts(monkeypatch):
    real_start = threading.Thread.start
    work_is_done = threading.Event()

    def start_and_be_interrupted(thread):
        real_start(thread)
        raise KeyboardInterrupt

    def work():
        time.sleep(0.2)
        work_is_done.set()

    monkeypatch.setattr(threading.Thread, "start", start_and_be_interrupted)
    with pytest.raises(KeyboardInterrupt):
        interruptible(work, patience=60)
    assert work_is_done.is_set()
