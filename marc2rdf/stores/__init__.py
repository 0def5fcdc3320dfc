"""The embedded store, remote stores, and the questions that both answer."""
