"""Following a catalogue by OAI-PMH or SRU."""
