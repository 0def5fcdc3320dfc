"""A run: batches of records go through a job, on any number of processes, and come out in their order.

Start with `run.py`, which every command that reads records iterates. The job is a `Converter`, or a subclass
that also validates or mends, and `workers.py` decides in which process it runs. Whatever needs to see all the
records stays in the main process: `duplicates.py`, `shared_nodes.py` and `bookkeeper.py`.
"""

import gc

# How many new objects Python may make before it looks for reference cycles.
_GARBAGE_THRESHOLD = 100_000
_LARGE_BLOCK_BYTES = 8_000_000


def tune_memory() -> None:
    """Suit Python's handling of memory to batches of records. Call this only in a process of our own."""
    # Records make no cycles, so looking as often as Python does by default is wasted time.
    gc.set_threshold(_GARBAGE_THRESHOLD)
    # Linux's allocator gives memory back after every batch, and then has to ask for it again. Once a large block has
    # been freed, it keeps twice that much. This one is never touched, so it costs nothing.
    bytes(_LARGE_BLOCK_BYTES)
