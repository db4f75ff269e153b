"""`modalid export-odb`"""

from pathlib import Path
from typing import Annotated

import typer

from modalid.cli.console import reported_errors


def export_odb(
    database: Annotated[Path, typer.Argument(metavar="JOB.odb", help="An Abaqus output database.")],
) -> None:
    """Export an Abaqus .odb to JOB.modalid.npz, which needs no Abaqus to read.

    Without Abaqus, writes the export script beside the database and prints the command to run it.
    """
    from readers.abaqus.odb.launch import AbaqusMissingError, current_export
    from readers.common.errors import InputError

    with reported_errors():
        if database.suffix.lower() != ".odb":
            raise InputError(f"{database}: not an .odb file. Other results need no export: use identify.")
        try:
            typer.echo(current_export(database))
        except AbaqusMissingError as instructions:
            typer.echo(instructions)
