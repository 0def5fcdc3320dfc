"""Lets `python -m marc2rdf` run the `marc2rdf` command."""

from marc2rdf.cli import main

if __name__ == "__main__":
    main()
