"""Following a catalogue by OAI-PMH or SRU.

A harvest has two halves, which meet only in the folder of replies (`folder`). First `oai` or `sru` fetches lists of
records into the folder, page by page, and `pruning` may add a list of the records that have left. Then `backlog`
finds the lists that a store or a graph still lacks, and they are applied as an ordinary update. So the next run
makes good a failure of either half, and a graph can be rebuilt without the network.
"""
