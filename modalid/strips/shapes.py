"""How a strip deforms between its two nodes.

A node has four freedoms: U along x, the warping V, W along z, and the rotation from x towards z.
In a strip of direction (c, s), u = c U + s W and V are linear, and w = -s U + c W is cubic with slope
equal to the rotation.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from modalid.section import Section
from modalid.strips.ends import Ends, longitudinal
from readers.common.arrays import Floats, Ints

X, WARPING, Z, ROTATION = range(4)

# Coefficients of 1, f, f^2, f^3 (rows) in each shape function (columns).
_LINEAR = np.array([[1.0, 0], [-1, 1]])
_CUBIC = np.array([[1.0, 0, 0, 0], [0, 1, 0, 0], [-3, -2, 3, -1], [2, 1, -2, 1]])


def linear(fraction: ArrayLike, width: ArrayLike = 1.0, derivative: int = 0) -> Floats:
    """(..., 2): the weights of the two nodes at a fraction of the width, or their derivative across it."""
    return _evaluate(_LINEAR, fraction, width, derivative)


def cubic(fraction: ArrayLike, width: ArrayLike = 1.0, derivative: int = 0) -> Floats:
    """(..., 4): the weights of (w1, rotation1, w2, rotation2) in w, or in its derivative across the strip."""
    return _evaluate(_CUBIC, fraction, width, derivative) * np.asarray(width)[..., None] ** [0, 1, 0, 1]


def strip_freedoms(section: Section) -> Ints:
    """(strips, 8): where the freedoms of each strip's two nodes stand among the section's 4 n."""
    return (4 * section.connectivity[:, :, None] + np.arange(4)).reshape(-1, 8)


def section_matrix(section: Section, blocks: Floats) -> Floats:
    """(4 n, 4 n): the sum of (strips, 8, 8) blocks, each on its `strip_freedoms`."""
    matrix, places = np.zeros((4 * len(section.nodes),) * 2), strip_freedoms(section)
    np.add.at(matrix, (places[:, :, None], places[:, None, :]), blocks)
    return matrix


def local_shapes(section: Section, strip: ArrayLike, fraction: ArrayLike, derivative: int = 0) -> Floats:
    """(..., 3, 8): u, V and w at points of strips, or their derivatives across, from `strip_freedoms`."""
    strip, fraction = np.broadcast_arrays(strip, fraction)
    along = section.directions[strip][..., None, :]
    normal = along[..., ::-1] * [-1, 1]
    line = linear(fraction, section.widths[strip], derivative)
    curve = cubic(fraction, section.widths[strip], derivative)
    shapes = np.zeros((*strip.shape, 3, 2, 4))
    shapes[..., 0, :, X::2] = line[..., None] * along
    shapes[..., 1, :, WARPING] = line
    shapes[..., 2, :, X::2] = curve[..., 0::2, None] * normal
    shapes[..., 2, :, ROTATION] = curve[..., 1::2]
    return shapes.reshape(*strip.shape, 3, 8)


def interpolation(section: Section, strip: ArrayLike, fraction: ArrayLike) -> Floats:
    """(..., 4, 8): U, V, W and the rotation at points of strips, from `strip_freedoms`."""
    u, v, w = np.moveaxis(local_shapes(section, strip, fraction), -2, 0)
    slope = local_shapes(section, strip, fraction, 1)[..., 2, :]
    c, s = np.moveaxis(section.directions[np.asarray(strip)][..., None], -2, 0)
    return np.stack([c * u - s * w, v, s * u + c * w, slope], axis=-2)


def along_member(ends: Ends | str, terms: ArrayLike, position: ArrayLike) -> Floats:
    """(positions, terms, 4): the factor on each freedom, Y_m' / (m pi) for warping and Y_m for the rest."""
    value = longitudinal(ends, terms, position)
    slope = longitudinal(ends, terms, position, 1) / (np.pi * np.ravel(terms))
    return np.stack([value, slope, value, value], axis=-1)


def _evaluate(coefficients: Floats, fraction: ArrayLike, width: ArrayLike, derivative: int) -> Floats:
    for _ in range(derivative):
        coefficients = coefficients[1:] * np.arange(1, len(coefficients))[:, None]
    powers = np.asarray(fraction, dtype=float)[..., None] ** np.arange(len(coefficients))
    return powers @ coefficients / np.asarray(width)[..., None] ** derivative
