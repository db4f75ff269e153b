"""Identify one job in a process of its own, and print its time and peak memory as JSON.

Arguments: the result file, the number of terms, the frames, the name of a clock, and "given" to give
the channel's section. The release is the one on the path.
"""

from __future__ import annotations

import json
import re
import sys
from pathlib import Path

from modalid import identify
from modalid.section import shapes
from validation.benchmark.timing import CLOCKS

CHANNEL = 100, 60, 10, 2


def peak_bytes() -> int:
    # On Linux, getrusage starts from the peak of the parent process.
    if (status := Path("/proc/self/status")).exists():
        return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", status.read_text())[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # bytes on macOS


def main(path: str, terms: str, frames: str, clock: str, section: str) -> None:
    given = shapes.lipped_channel(*CHANNEL) if section == "given" else None
    started = CLOCKS[clock]()
    found = identify(path, terms=int(terms), frames=frames, section=given)
    table, _ = found.table, getattr(found, "critical", None)  # release 0.1 has none
    seconds = CLOCKS[clock]() - started
    rows, walls = table.to_dict("records"), [wall.width for wall in found.section.walls]
    print(json.dumps({"seconds": seconds, "bytes": peak_bytes(), "rows": rows, "walls": walls}))


if __name__ == "__main__":
    main(*sys.argv[1:])
