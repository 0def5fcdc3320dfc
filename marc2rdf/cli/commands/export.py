"""`marc2rdf export`."""

from pathlib import Path

import click

import marc2rdf


@click.command()
@click.argument("folder")
@click.option("--records", is_flag=True, help="Write the example records instead.")
def export(folder: str, records: bool) -> int:
    """Write out the ontology, shapes and queries, or example records.

    \b
    Example: marc2rdf export model
    """
    written = marc2rdf.export(folder, records=records, on_kept=_announce_copy)
    # The many files in `queries/` are named once, by their folder.
    top_level_names = dict.fromkeys(path.relative_to(folder).parts[0] for path in written)
    click.echo(f"{len(written)} files written to {folder}: {', '.join(top_level_names)}.", err=True)
    return 0


def _announce_copy(path: Path, copy: Path) -> None:
    click.echo(f"{path} was different, and is kept as {copy}.", err=True)
