"""`modalid demo`."""

from pathlib import Path

import typer

from modalid.cli import options
from modalid.cli.identify import identify

JOB = Path(__file__).parent.parent / "demo" / "job.frd"


def demo(output: options.Outputs = None) -> None:
    """Identify a small CalculiX result that comes with modalid."""
    typer.echo(
        "A lipped channel column, 100 x 60 x 10 x 2 mm and 1500 mm long. Load factors are in kN.", err=True
    )
    identify(JOB, output)
    for path in output or ():
        typer.echo(f"Wrote {path.resolve()}", err=True)
