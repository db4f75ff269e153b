"""Time and memory of large jobs: against release 0.1, as they grow, and for other kinds of member."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import readers
from modalid.cfsm import CLASSES
from readers.common.arrays import Floats
from validation.benchmark import large_job as jobs
from validation.benchmark.timing import Part, Target, duration, python
from validation.page import ROOT, table

NODES, FRAMES, TERMS = 200_000, 200, 150
LARGER = 5
REPEATS = 2
LEAST_RATIOS = {FRAMES: 3, FRAMES // 10: 4}  # to the release's speed, by the number of frames
MOST_BYTES = 2e9
MOST_SLOWER = 2  # any other kind of job than the open member
AGREEMENT = 0.05  # percentage points
LEAST_SHARE = 95.0  # percent; a frame made of one class that shows less has been fitted wrongly


@dataclass(frozen=True)
class Run:
    name: str
    nodes: int
    seconds: float
    bytes: int
    shares: Floats  # (frames, 4)
    least_share: float
    error: float
    walls: Floats  # their widths, as found

    @property
    def row(self) -> tuple[object, ...]:
        sizes = f"{self.nodes:,}", len(self.shares), duration(self.seconds), _gigabytes(self.bytes)
        return self.name, *sizes, f"{self.least_share:.1f} %", f"{self.error:.3f} %"


def measure(folder: Path, release: Path, clock_name: str, nodes: int = NODES) -> Part:
    path, runs, targets = folder / "large.h5", list[Run](), []

    def written(result: readers.Result) -> int:
        readers.write(result, path)
        return len(result.mesh.points)

    def quickest(trees: dict[str, Path], count: int, frames: int = FRAMES) -> list[Run]:
        """Of each tree, by its name in the table. They take turns."""
        rounds = [
            [_probe(name, path, count, frames, tree, clock_name) for name, tree in trees.items()]
            for _ in range(REPEATS)
        ]
        found = [min(each, key=lambda one: one.seconds) for each in zip(*rounds, strict=True)]
        runs.extend(found)
        return found

    both = {"Channel, release 0.1": release, "Channel": ROOT}
    count, gap = written(jobs.large_job(nodes, FRAMES)), 0.0
    for frames, least in sorted(LEAST_RATIOS.items()):
        then, channel = quickest(both, count, frames)
        gap = max(gap, np.abs(channel.shares - then.shares).max())
        case = f"{nodes:,} scattered nodes and {frames} frames, against release 0.1"
        targets.append(Target.faster(case, channel.seconds, then.seconds, least))
    given = [
        _probe("Channel", path, count, min(LEAST_RATIOS), tree, clock_name, "given")
        for tree in (release, ROOT)
    ]
    targets.append(_agreement("Its shares against release 0.1", gap))
    targets.append(
        _agreement(
            "The same, with the section given to both", np.abs(given[0].shares - given[1].shares).max()
        )
    )
    widths = np.sort([wall.width for wall in jobs.SECTION.walls])
    walls_off = [np.abs(np.sort(each.walls) - widths).max() for each in (then, channel)]
    small = quickest(both, written(jobs.large_job(nodes // 10, FRAMES)))
    case = f"{nodes // 10:,} scattered nodes and {FRAMES} frames, against release 0.1"
    targets.append(Target.faster(case, small[1].seconds, small[0].seconds, 1))
    for name, build in (
        ("Tube", lambda: jobs.large_job(nodes, FRAMES, jobs.TUBE)),
        ("Built-up member", lambda: jobs.large_job(nodes, FRAMES, jobs.BUILT_UP)),
        ("Path with large rotations", lambda: jobs.turning_path(nodes, FRAMES)),
    ):
        ratio = quickest({name: ROOT}, written(build()))[0].seconds / channel.seconds
        targets.append(_at_most(f"{name}, over the channel's time", ratio, MOST_SLOWER))
    (largest,) = quickest({"Channel": ROOT}, written(jobs.large_job(LARGER * nodes, FRAMES)))
    path.unlink()
    case, peak = f"Memory for {LARGER * nodes:,} nodes and {FRAMES} frames", largest.bytes
    targets.append(Target(case, f"at most {MOST_BYTES / 1e9:g} GB", _gigabytes(peak), peak <= MOST_BYTES))
    targets.append(_at_most(f"Time for {LARGER} times the nodes", largest.seconds / channel.seconds, LARGER))
    header = ["Job", "Nodes", "Frames", "Time", "Memory", "Least share of the known class", "Greatest error"]
    text = f"""
## Large jobs

Members of length {jobs.LENGTH:g} are meshed with triangles whose nodes are scattered at random on their
walls. Each mode mixes two strip modes of one class, of up to {max(map(max, jobs.HALF_WAVES.values()))}
half-waves. The built-up member is two of the channels, back to back. On the path, the channel turns rigidly
through {np.degrees(jobs.GREATEST_TWIST):.0f} degrees. A new process runs `modalid.identify` on the HDF5
file, with {TERMS} terms, and the best of {REPEATS} counts. Its time covers reading, finding the member and
the fit, and in this release the labels and the critical modes. Its memory is the peak resident size.

{table(header, [each.row for each in runs])}

Each mode is 100 % of its class, so a share can be set beside that too: the greatest gap is
{100 - then.least_share:.3f} points in release 0.1, and {100 - channel.least_share:.4f} in this release.
That gap comes from the section, and not from the fit: the widths of the walls that are found in the mesh
are off by up to {walls_off[0]:.4f} in release 0.1, and {walls_off[1]:.4f} in this release.
Giving the section to both tells these apart; that comparison was chosen after the other had missed.

Frames are read and fitted in blocks, so a longer job needs no more memory.
"""
    return Part(text, targets)


def _probe(
    name: str, path: Path, nodes: int, frames: int, tree: Path, clock_name: str, section: str = "found"
) -> Run:
    arguments = path, str(TERMS), f"1-{frames}", clock_name, section
    run = json.loads(python(path.parent, Path(__file__).with_name("probe.py"), *arguments, tree=tree).stdout)
    rows = run["rows"]
    known = [
        row["G" if row["kind"] == "static" else jobs.known_class(index)] for index, row in enumerate(rows)
    ]
    if len(known) != frames or not all(share >= LEAST_SHARE for share in known):
        raise RuntimeError(f"{name}: a frame of one class shows only {min(known):.1f} % of it.")
    shares = np.array([[row[each] for each in CLASSES] for row in rows])
    error = max(row["error"] for row in rows)
    return Run(name, nodes, run["seconds"], run["bytes"], shares, min(known), error, np.array(run["walls"]))


def _agreement(case: str, gap: float) -> Target:
    return Target(case, f"within {AGREEMENT} points", f"{gap:.2g}", gap <= AGREEMENT)


def _at_most(case: str, ratio: float, most: float) -> Target:
    return Target(case, f"at most {most}-fold", f"{ratio:.2f}-fold", ratio <= most)


def _gigabytes(count: float) -> str:
    return f"{count / 1e9:.2f} GB"
