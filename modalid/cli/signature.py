"""`modalid signature`: the finite strip signature curve of a section, and its minima."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from modalid.cli.console import print_table, reported_errors, warn

if TYPE_CHECKING:
    from modalid.fsm import Signature, StripModel
    from readers.common.arrays import Floats

_PICTURES = (".png", ".pdf", ".svg")
_SOURCE = (
    "A shape (lipped-channel:web=100,flange=60,lip=10,thickness=2), an SSMA name (362S162-54:units=mm), "
    "a member description (.toml), a CUFSM model (.mat), or a shell mesh or result."
)
_LENGTHS = "Half-wavelengths: a list (50,100,200), or FIRST:LAST:COUNT in equal ratios."


def signature(
    source: Annotated[str, typer.Argument(help=_SOURCE)],
    output: Annotated[
        list[Path] | None, Option("-o", "--output", help="Write the curve as .csv, .png, .pdf or .svg.")
    ] = None,
    force: Annotated[float | None, Option("--P", help="The reference axial force, in compression.")] = None,
    about_x: Annotated[float | None, Option("--Mx", help="The reference moment that compresses +z.")] = None,
    about_z: Annotated[float | None, Option("--Mz", help="The reference moment that compresses -x.")] = None,
    bimoment: Annotated[float | None, Option(help="The reference bimoment.")] = None,
    lengths: Annotated[str | None, Option(help=_LENGTHS)] = None,
    only: Annotated[str | None, Option(help="Allow only these classes, such as D or GD.")] = None,
    modulus: Annotated[
        float | None, Option(help="Young's modulus, in place of the file's or 210000.")
    ] = None,
    poisson: Annotated[float | None, Option(help="Poisson's ratio, in place of the file's or 0.3.")] = None,
    thickness: Annotated[float | None, Option(help="For a mesh: the thickness of every wall.")] = None,
    set_name: Annotated[str | None, Option("--set", help="For a mesh: the member's element set.")] = None,
) -> None:
    """Print every minimum of a section's signature curve, and its local and distortional values."""
    from modalid.cli.signature_source import input_warnings, loaded, read_source, with_material

    with reported_errors():
        _check_outputs(output or [], source)
        model, actions, notes = read_source(source, set_name, thickness, modulus is not None)
        given = {"P": force, "Mx": about_x, "Mz": about_z, "bimoment": bimoment}
        actions = {name: value for name, value in given.items() if value is not None} or actions
        model = loaded(with_material(model, modulus, poisson), actions, source)
        curve = replace(model, only=only or model.only).signature(_half_wavelengths(lengths))
        rows, notes = (
            _rows(curve),
            notes + input_warnings(model, actions or {}, modulus is not None) + curve.warnings,
        )
        for path in output or []:
            _write(curve, path)
    _show_reference(model, actions or {})
    if rows:
        print_table(["class", "half_wavelength", "load_factor", "G", "D", "L", "ST", "method", "label"], rows)
        _show_readings(curve)
    else:
        typer.echo("The curve has no minimum. Write it out with -o.")
    warn(dict.fromkeys(notes))


def _half_wavelengths(text: str | None) -> "Floats | None":
    import numpy as np

    from modalid.errors import InputError
    from modalid.fsm.inputs import MAX_LENGTHS

    if text is None:
        return None
    try:
        if ":" not in text:
            return np.array(text.split(","), dtype=float)
        first, last, count = text.split(":")
        if 0 < float(first) < float(last) < np.inf and 2 <= int(count) <= MAX_LENGTHS:
            return np.geomspace(float(first), float(last), int(count))
    except ValueError:
        pass
    raise InputError(
        f"Cannot read --lengths {text[:40]}. Write 50,100,200 or 10:5000:80, for at most {MAX_LENGTHS}."
    )


def _check_outputs(paths: list[Path], source: str) -> None:
    from modalid.errors import InputError
    from readers.common.atomic import require_writable

    for path in paths:
        if path.suffix.lower() not in (".csv", *_PICTURES):
            raise InputError(
                f"{path}: cannot write that kind of file. End it in .csv, {', '.join(_PICTURES)}."
            )
        require_writable(path, [source])


def _write(curve: "Signature", path: Path) -> None:
    if path.suffix.lower() == ".csv":
        from readers.common.atomic import atomic_path

        with atomic_path(path) as scratch:
            curve.table.to_csv(scratch, index=False)
    else:
        from modalid import report

        report.save_figure(report.plot_signature(curve), path)


def _rows(curve: "Signature") -> list[list[str]]:
    """The design values under their class, and the other minima under a dash."""
    found = [(str(name), row, row["method"]) for name, row in curve.critical.iterrows()]
    others = [row for reading in curve.readings.values() for _, row in reading.iterrows()]
    for row in (*others, *(row for _, row in curve.minima.iterrows())):
        if all(abs(row["half_wavelength"] / other["half_wavelength"] - 1) > 0.01 for _, other, _ in found):
            found.append(("-", row, row.get("method", "minimum")))
    return [
        [
            name,
            *(f"{row[column]:.5g}" for column in ("half_wavelength", "load_factor")),
            *(f"{row[column]:.1f}" for column in ("G", "D", "L", "ST")),
            method,
            row["label"],
        ]
        for name, row, method in sorted(found, key=lambda item: item[1]["half_wavelength"])
    ]


def _show_readings(curve: "Signature") -> None:
    if len(curve.readings) > 1:
        typer.echo()
        for reading, values in curve.readings.items():
            loads = ", ".join(f"{name} = {load:.5g}" for name, load in values["load_factor"].items())
            typer.echo(f"with the stiffener's buckle read as {reading}: {loads}")


def _show_reference(model: "StripModel", actions: dict[str, float]) -> None:
    import numpy as np

    greatest = np.max(model.stress)
    stress = f"stress {greatest:.5g} " + (
        "at most" if np.ptp(model.stress) > 1e-9 * greatest else "throughout"
    )
    named = "".join(f"{name} = {value:g}, " for name, value in actions.items())
    typer.echo(f"reference load: {named}compressive {stress}")
    materials = dict.fromkeys(f"E = {each.modulus:g}, nu = {each.poisson:g}" for each in model.materials)
    typer.echo(f"{'; '.join(materials)}, area = {model.section.properties.area:.5g}\n")
