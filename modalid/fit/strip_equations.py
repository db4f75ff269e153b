"""The normal equations of any mesh, strip by strip.

A node touches one strip, so the full terms give sparse blocks along the section: one for warping and one for
the motion in the section's plane.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from modalid.fit.block_cholesky import BlockCholesky
from modalid.fit.equations import Equations
from modalid.fit.samples import KroneckerSum, to_local
from modalid.fit.series import Series
from modalid.section import Section
from readers.common.arrays import Floats

_GROUPS = [0, 2, 3], [1]  # a node's freedoms in the section's plane, and its warping


def strip_equations(
    section: Section, series: Series, matrices: Iterable[Sequence[KroneckerSum]], end_vectors: Floats
) -> Equations:
    """`matrices` yields each strip's, for the motion in the section's plane and for warping."""
    nodes, terms = len(section.nodes), series.terms
    diagonals = [np.zeros((nodes, len(g) * terms, len(g) * terms)) for g in _GROUPS]
    couplings = [np.empty((len(section.widths), len(g) * terms, len(g) * terms)) for g in _GROUPS]
    border = np.zeros((nodes, 4, len(series), series.end_terms, end_vectors.shape[1]))
    vectors = end_vectors.reshape(nodes, 4, -1)
    for strip, (turn, local) in enumerate(zip(to_local(section), matrices, strict=True)):
        ends = section.connectivity[strip]
        for group, matrix, diagonal, coupling in zip(_GROUPS, local, diagonals, couplings, strict=True):
            columns, count = turn.reshape(8, 2, 4)[:, :, group].reshape(8, -1), len(matrix.across)
            across = columns.T @ matrix.across @ columns
            blocks = across.reshape(count, 2, len(group), 2, len(group))
            along = np.ascontiguousarray(matrix.along[:, :terms, :terms].swapaxes(0, 1))
            for end, node in enumerate(ends):
                diagonal[node] += _summed(blocks[:, end, :, end], along)
            coupling[strip] = _summed(blocks[:, 0, :, 1], along)
            place = np.ix_(ends, group)
            on_vectors = across @ vectors[place].reshape(across.shape[1], -1)
            to_ends = matrix.along[:, :, terms:].reshape(count, -1).T
            border[place] += (to_ends @ on_vectors.swapaxes(0, 1)).reshape(2, len(group), *border.shape[2:])
    factors = [BlockCholesky(section.connectivity, *pair) for pair in zip(diagonals, couplings, strict=True)]
    by_function = border.reshape(4 * nodes, *border.shape[2:]).swapaxes(0, 1)
    return Equations(_AlongSection(factors, nodes), by_function, end_vectors)


class _AlongSection:
    """A `Factor` made of one for each group of freedoms."""

    def __init__(self, factors: Sequence[BlockCholesky], nodes: int) -> None:
        self._factors, self._nodes = factors, nodes

    def forward(self, values: Floats) -> Floats:
        halfway = np.empty((values.shape[0] * values.shape[1], values.shape[2]))
        for group, factor, part in zip(_GROUPS, self._factors, self._parts(halfway), strict=True):
            for own, freedom in zip(np.split(part, len(group), axis=1), group, strict=True):
                own[:] = values[:, freedom::4].swapaxes(0, 1)
            factor.forward(part)
        return halfway

    def backward(self, halfway: Floats, found: Floats) -> None:
        for group, factor, part in zip(_GROUPS, self._factors, self._parts(halfway), strict=True):
            for own, freedom in zip(np.split(factor.backward(part), len(group), axis=1), group, strict=True):
                found[:, freedom::4] = own.swapaxes(0, 1)

    def _parts(self, halfway: Floats) -> list[Floats]:
        """For each group, (nodes, freedoms x terms, k)."""
        parts = np.split(halfway, [len(halfway) // 4 * len(_GROUPS[0])])
        return [part.reshape(self._nodes, -1, halfway.shape[1]) for part in parts]


def _summed(across: Floats, along: Floats) -> Floats:
    """(g terms, g terms): the sum of Kronecker products, from (k, g, g) and (terms, k, terms)."""
    size = across.shape[1] * len(along)
    return (np.ascontiguousarray(across.transpose(1, 2, 0))[:, None] @ along).reshape(size, size)
