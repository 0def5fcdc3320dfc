"""What a run adds to and removes from any graph, embedded or remote."""
