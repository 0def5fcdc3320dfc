"""A run: batches of records go through a job, on any number of processes, and come out in their order.

Start with `run.py`, which every command that reads records iterates. The job is a `Converter`, or a subclass
that also validates or mends, and `workers.py` decides in which process it runs. Whatever needs to see all the
records stays in the main process: `duplicates.py`, `shared_nodes.py` and `bookkeeper.py`.
"""

# How many new objects Python may make, in a process of our own, before it looks for reference cycles.
# Records make no cycles, so looking as often as Python does by default is wasted time.
GARBAGE_THRESHOLD = 100_000
