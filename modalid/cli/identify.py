"""`modalid identify`."""

from pathlib import Path
from typing import Annotated

import typer

from modalid.cli import options
from modalid.cli.console import progress_bar, reported_errors
from modalid.cli.listing import print_identification


def identify(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="The solver's result file.")],
    output: options.Outputs = None,
    basis: options.Basis = "generalized",
    terms: options.Terms = None,
    measure: options.Measure = "coefficient",
    norm: options.Norm = "l2",
    frames: options.Frames = None,
    set: options.Set = None,
    mesh: options.Mesh = None,
    section: options.Section = None,
    perfect: options.Perfect = None,
    keep_axial: options.KeepAxial = False,
    subtract_linear: options.SubtractLinear = False,
    load_set: options.LoadSet = None,
    node: options.Node = None,
    direction: options.Direction = None,
    curve: options.Curve = None,
    small_rotations: options.SmallRotations = False,
    symmetry: options.Symmetry = None,
    planes: options.Planes = None,
    member: options.Member = None,
) -> None:
    """Print the G, D, L and ST participations of each mode or increment."""
    keywords = {name: value for name, value in locals().items() if name not in ("result", "output")}
    with reported_errors():
        with progress_bar("Identifying") as progress:
            from modalid import api

            for path in output or ():
                api.check_output(path)
            found = api.identify(result, progress=progress, **keywords)
        print_identification(found)
        for path in output or ():
            with progress_bar("Writing"):
                found.write(path)
            if len(found.members) > 1 and path.suffix.lower() in (".html", ".vtu", ".pvd"):
                typer.echo(f"Each member has its own {path.stem}-memberN{path.suffix}.", err=True)
