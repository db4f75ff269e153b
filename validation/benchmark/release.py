"""Release 0.1 as a baseline: its code from the repository's history, and the everyday work that it shares."""

from __future__ import annotations

import json
import shutil
import subprocess
import zipfile
from pathlib import Path

from validation.benchmark.reading import reading_files
from validation.benchmark.timing import Clock, Part, Target, best, duration, python
from validation.page import ROOT, table

COMMIT = "d2bebab"
REPEATS = 5
PROCESSES = 8  # of each release: one process can be a fifth slower than the next
SHORT_REPEATS = 40  # five runs of a twentieth of a second do not outlast a busy spell
JOBS = 20
NOISE = 1.05  # of the release's time: two runs of one program differ by this much


def checked_out(folder: Path) -> Path:
    archive = folder / "release.zip"
    command = ["git", "archive", "--format=zip", f"--output={archive}", COMMIT]
    if (done := subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)).returncode:
        raise RuntimeError(f"The benchmark needs a clone with commit {COMMIT}: {done.stderr}")
    with zipfile.ZipFile(archive) as files:
        files.extractall(folder / "release")
    return folder / "release"


def measure(job: Path, release: Path, clock: Clock, clock_name: str) -> Part:
    folder, trees = job.parent / "everyday", (release, ROOT)
    folder.mkdir()
    for number in range(JOBS):
        for suffix in (".inp", ".frd"):
            shutil.copyfile(job.with_suffix(suffix), folder / f"job{number}{suffix}")
    script, files = Path(__file__).with_name("everyday.py"), reading_files(job)
    runs = [
        [json.loads(python(job.parent, script, job, *files, clock_name, tree=tree).stdout) for tree in trees]
        for _ in range(PROCESSES)
    ]
    times = {name: [min(run[side][name] for run in runs) for side in (0, 1)] for name in runs[0][0]}

    def command(*arguments: str | Path, fresh: bool = False, repeats: int = REPEATS) -> list[float]:
        def run(tree: Path) -> None:
            store = folder / f"store-{tree.name}"
            if fresh:
                store.unlink(missing_ok=True)
            python(
                job.parent, "-m", "modalid", *(str(each).format(store=store) for each in arguments), tree=tree
            )

        return best(clock, repeats, lambda: run(release), lambda: run(ROOT))

    batch = "batch", folder / "*.frd", "--workers", "1", "--store", "{store}", "-o", folder / "out.csv"
    times["`modalid identify`"] = command("identify", job)
    times["`modalid --help`"] = command("--help", repeats=SHORT_REPEATS)
    times[f"A batch of {JOBS} jobs"], times["The same, resumed"] = (
        command(*batch, fresh=True),
        command(*batch),
    )
    shutil.rmtree(folder)
    rows = [(name, duration(then), duration(now), f"{now / then:.2f}") for name, (then, now) in times.items()]
    slower = [name for name, (then, now) in times.items() if now > NOISE * then]
    text = f"""
## Against release 0.1

Both run in turn on `{job.stem}`, and the best time counts. This release also labels each mode,
which takes a second measure of it.

{table(["Work", "Release 0.1", "This release", "Ratio"], rows)}
"""
    wanted, found = f"none over {NOISE:g} times its time", "; ".join(slower) or "none"
    return Part(text, [Target("Everyday work slower than release 0.1", wanted, found, not slower)])
