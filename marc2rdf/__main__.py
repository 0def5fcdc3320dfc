"""`python -m marc2rdf`."""

from marc2rdf.cli import main

if __name__ == "__main__":
    main()
