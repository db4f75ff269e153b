"""The whole command against the solve that made its input, and what it imports to print its help."""

from __future__ import annotations

import os
import shutil
import subprocess
from pathlib import Path

from meshgen.solver import complaint, find_ccx
from validation.benchmark.timing import Clock, Part, Target, best, duration, python, seconds
from validation.page import table

MOST_PERCENT = 3.5
REPEATS = 15  # about as long as the solve, so that one busy spell does not cover them all
HEAVY = ("scipy", "pandas", "matplotlib")


def solve(deck: Path, folder: Path, clock: Clock) -> tuple[Path, float]:
    """The result file, and the solver's seconds."""
    copy = Path(shutil.copyfile(deck, folder / deck.name))
    log, serial = copy.with_suffix(".log"), os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with log.open("wb") as file:
        command = [find_ccx(), "-i", copy.stem]
        taken = seconds(
            clock, lambda: subprocess.run(command, cwd=folder, env=serial, stdout=file, check=True)
        )
    if reason := complaint(log):
        raise RuntimeError(f"{deck}: {reason}")
    return copy.with_suffix(".frd"), taken


def measure(job: Path, solver: float, clock: Clock) -> Part:
    def run(*arguments: str | Path) -> None:
        python(job.parent, "-m", "modalid", *arguments)

    run("identify", job)  # writes the byte code
    command, imports, helping = best(
        clock,
        REPEATS,
        lambda: run("identify", job),
        lambda: python(job.parent, "-c", "import os, typer, pandas; os._exit(0)"),
        lambda: run("--help"),
    )
    log = python(job.parent, "-X", "importtime", "-m", "modalid", "--help").stderr
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}
    heavy = [name for name in HEAVY if name in imported]
    rows = [
        (f"`ccx -i {job.stem}`, run once", solver),
        (f"`modalid identify {job.name}`", command),
        ("Starting Python and importing NumPy, pandas and Typer, and no more", imports),
        ("`modalid --help`", helping),
    ]
    text = f"""
## The whole command

Each line is a new process, timed from start to exit; all but the solve are the best of {REPEATS}. The command
has no options: it reads the files, finds the member, chooses the terms, fits and labels every mode,
and prints the table and the critical modes.

{table(["Command", "Time", "Of the solve"], [(n, duration(t), f"{100 * t / solver:.1f} %") for n, t in rows])}
"""
    share = 100 * command / solver
    wanted = f"at most {MOST_PERCENT} %"
    return Part(
        text,
        [
            Target(
                "`modalid identify` over the `ccx` solve", wanted, f"{share:.1f} %", share <= MOST_PERCENT
            ),
            Target(
                f"`modalid --help` imports of {', '.join(HEAVY)}",
                "none",
                ", ".join(heavy) or "none",
                not heavy,
            ),
        ],
    )
