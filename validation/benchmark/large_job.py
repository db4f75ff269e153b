"""Results of any size with a known answer, on meshes whose nodes do not line up."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from modalid import fsm
from modalid.section import Section, shapes
from readers import Cells, Frame, Mesh, Result
from readers.common.arrays import Floats, Ints
from validation.benchmark.probe import CHANNEL

SECTION = shapes.lipped_channel(*CHANNEL)
TUBE = shapes.tube(100, 60, 2)
BUILT_UP = shapes.back_to_back(SECTION, gap=2)
LENGTH = 3000.0
SCATTER = 0.24  # of the spacing: from a quarter, a triangle could fold over
HALF_WAVES = {"G": (1, 2), "D": (5, 8), "L": (30, 140)}
GREATEST_TWIST = np.radians(30)


def large_job(nodes: int, frames: int, section: Section = SECTION) -> Result:
    """Mode i is a random mix of two strip modes of the class `known_class(i)` alone."""
    mesh, rng = scattered_mesh(nodes, section), np.random.default_rng(1)
    modes = {
        name: np.stack([_mode(mesh, section, name, waves) for waves in each], axis=2)
        for name, each in HALF_WAVES.items()
    }

    def reader(index: int) -> Callable[[], Floats]:
        return partial(np.dot, modes[known_class(index)], rng.normal(size=2))

    return Result(mesh, [Frame(1, i + 1, "buckling", reader(i), load_factor=i + 1.0) for i in range(frames)])


def turning_path(nodes: int, frames: int) -> Result:
    """The channel turns about its own line of origins as a rigid body, so every increment is G."""
    mesh = scattered_mesh(nodes)

    def turned(angle: float) -> Floats:
        cosine, sine = np.cos(angle) - 1, np.sin(angle)
        return mesh.points @ np.array([[cosine, 0, sine], [0, 0, 0], [-sine, 0, cosine]])

    angles = GREATEST_TWIST * np.arange(1, frames + 1) / frames
    return Result(mesh, [Frame(1, i + 1, "static", partial(turned, angle)) for i, angle in enumerate(angles)])


def known_class(index: int) -> str:
    return list(HALF_WAVES)[index % len(HALF_WAVES)]


def scattered_mesh(nodes: int, section: Section = SECTION) -> Mesh:
    """About `nodes`: a grid on each unbranched piece, with its nodes and diagonals placed at random."""
    rng, size = np.random.default_rng(0), np.sqrt(section.widths.sum() * LENGTH / nodes)
    parts = [_sheet(piece.section, size, nodes / len(section.pieces), rng) for piece in section.pieces]
    starts = np.cumsum([0, *(len(points) for points, _ in parts)])
    triangles = np.vstack([own + start for (_, own), start in zip(parts, starts, strict=False)])
    thickness = np.full(len(triangles), section.thickness[0])
    cells = Cells("tri3", "S3", triangles, np.arange(len(triangles)) + 1, thickness)
    return Mesh(np.vstack([points for points, _ in parts]), np.arange(starts[-1]) + 1, (cells,))


def _sheet(section: Section, size: float, nodes: float, rng: np.random.Generator) -> tuple[Floats, Ints]:
    walls, is_closed = section.walls, bool(section.cells)
    places = np.cumsum([0, *(max(2, round(wall.width / size)) for wall in walls)])
    columns = places[-1] + (not is_closed)
    shape = int(-(-nodes // columns)), columns
    moves = rng.uniform(-SCATTER, SCATTER, (2, *shape))
    moves[0, [0, -1]] = moves[1, :, places % columns] = 0
    row, column = (np.indices(shape) + moves).reshape(2, -1)
    corners = section.nodes[[walls[0].nodes[0], *(wall.nodes[-1] for wall in walls)]]
    x, z = (np.interp(column, places, values) for values in corners.T)
    grid = np.arange(len(row)).reshape(shape)
    grid = np.hstack([grid, grid[:, :1]]) if is_closed else grid
    quads = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2).reshape(-1, 4)
    quads = np.where(rng.random((len(quads), 1)) < 0.5, quads, np.roll(quads, 1, axis=1))
    return np.column_stack([x, row * LENGTH / (shape[0] - 1), z]), np.vstack(
        [quads[:, :3], quads[:, [0, 2, 3]]]
    )


def _mode(mesh: Mesh, section: Section, name: str, half_waves: int) -> Floats:
    return fsm.buckle(section, LENGTH, terms=[half_waves], modes=1, only=name).displacement(mesh.points)
