"""The embedded store: an Oxigraph database with an SQLite index beside it.

Start with `embedded`, which explains the folder and its generations, and `indexing`, which explains how the
index follows them. `entries` says what the index holds, and `index` reads it. `loading` puts records in.
"""
