"""An interruption gives work under way its time."""

import threading
import time

import pytest

from marc2rdf.pipeline.interrupts import interruptible


def test_work_is_awaited_when_the_interruption_comes_as_its_thread_starts(monkeypatch):
    start, steps = threading.Thread.start, []

    def interrupted_start(thread):
        start(thread)
        raise KeyboardInterrupt

    def work():
        time.sleep(0.2)
        steps.append("done")

    monkeypatch.setattr(threading.Thread, "start", interrupted_start)
    with pytest.raises(KeyboardInterrupt):
        interruptible(work, patience=60)
    assert steps == ["done"]
