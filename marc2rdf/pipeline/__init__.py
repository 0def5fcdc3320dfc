"""A run: batches go through a job, on any number of processes, and come out settled and in order."""

# For processes of our own. Records make no cycles, so looking for them as often as Python does is waste.
GARBAGE_THRESHOLD = 100_000
