"""A run: batches go through a job, on any number of processes, and come out settled and in order."""
