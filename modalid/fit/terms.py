"""How many longitudinal terms a mesh can carry, and how many to start with."""

from __future__ import annotations

import numpy as np

from modalid.member.layout import CORNER, Layout

MAX_TERMS = 600
MIN_START = 24
WAVES_PER_WALL = 2.5  # local half-waves are about as long as their wall is wide; higher modes are shorter
LEAST_PATCH = 0.01  # of the area: fewer fine elements than this are slivers, and no refinement
REFINEMENT = 1.5, 10.0  # the least that counts, and the most that is followed


def most_terms(layout: Layout) -> int:
    """What the finest part of the mesh carries."""
    return _terms_for(layout, finest_spacing(layout))


def terms_everywhere(layout: Layout) -> int:
    """What the coarse part carries too."""
    return _terms_for(layout, layout.spacing)


def first_terms(layout: Layout) -> int:
    wanted = int(WAVES_PER_WALL * layout.length / layout.lines.width.max() + 0.37)
    return min(terms_everywhere(layout), max(MIN_START, wanted))


def finest_spacing(layout: Layout) -> float:
    """The distance between nodes along the member in a refined patch, or else `layout.spacing`."""
    flat, steps = layout.walls != CORNER, layout.node_steps
    fine = np.flatnonzero(flat & (steps < layout.spacing / REFINEMENT[0]))
    fine = fine[np.argsort(steps[fine])]
    areas = np.cumsum(layout.shells[fine].areas(layout.points))
    enough = np.searchsorted(areas, LEAST_PATCH * layout.length * layout.lines.width.sum())
    return layout.spacing if enough == len(fine) else max(steps[fine[enough]], layout.spacing / REFINEMENT[1])


def _terms_for(layout: Layout, spacing: float) -> int:
    """Half-waves shorter than two node spacings show up as false ST (Li 2011, 4.4.2.1)."""
    return max(1, min(MAX_TERMS, int(layout.length / spacing / 2 + 0.25)))
