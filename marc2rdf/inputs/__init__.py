"""From what the user names to batches: detection, archives, sheets and RDF."""
