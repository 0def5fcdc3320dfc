"""Following a catalogue by OAI-PMH or SRU.

A harvest has two halves, which meet only in the folder of replies (`folder`). First `oai` or `sru` fetches one
list of records into the folder, page by page. Then `targets` applies the lists that a store or a graph still
lacks. So the next run makes good a failure of either half, and a graph can be rebuilt without the network.
"""
