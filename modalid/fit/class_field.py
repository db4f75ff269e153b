"""The field of one class, held as amounts of its own few vectors, and not on all the section's freedoms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from modalid.strips.shapes import WARPING
from readers.common.arrays import Floats


@dataclass(frozen=True, eq=False)
class ClassField:
    """The sum of two parts, in the section's plane and in warping, each of which is its vectors @ amounts."""

    vectors: Sequence[Floats]  # for each part, (4 n, k)
    amounts: Sequence[Floats]  # for each part, (functions, k, frames)

    @classmethod
    def of(cls, vectors: Floats, amounts: Floats, wavenumbers: Floats) -> ClassField:
        """From (4 n, k) vectors in reduced freedoms, and their amounts for each function's wavenumber."""
        is_warping = (np.arange(len(vectors)) % 4 == WARPING)[:, None]
        parts = vectors * ~is_warping, vectors * is_warping
        in_plane, warping = (np.flatnonzero(part.any(axis=0)) for part in parts)
        return cls(
            [parts[0][:, in_plane], parts[1][:, warping]],
            [amounts.take(in_plane, axis=1), amounts.take(warping, axis=1) * wavenumbers[:, None, None]],
        )

    @cached_property
    def freedoms(self) -> Floats:
        """(functions, 4 n, frames)"""
        return self._expanded(self.amounts)

    def along(self, matrices: Sequence[Floats]) -> Floats:
        """(rows, 4 n, frames): `freedoms`, with a (rows, functions) matrix applied to each part."""
        return self._expanded(list(map(on_functions, matrices, self.amounts)))

    def gram(self, across: Floats, along: Sequence[Floats]) -> Floats:
        """(frames, frames), under a (4 n, 4 n) matrix times each part's own on the functions."""
        frames = self.amounts[0].shape[2]
        gram = np.zeros((frames, frames))
        for vectors, amounts, matrix in zip(self.vectors, self.amounts, along, strict=True):
            weighted = (vectors.T @ across @ vectors) @ on_functions(matrix, amounts)
            gram += amounts.reshape(-1, frames).T @ weighted.reshape(-1, frames)
        return gram

    def _expanded(self, amounts: Sequence[Floats]) -> Floats:
        freedoms = self.vectors[0] @ amounts[0]
        freedoms[:, WARPING::4] = self.vectors[1][WARPING::4] @ amounts[1]
        return freedoms


def on_functions(matrix: Floats, values: Floats) -> Floats:
    """(rows, k, frames) from (rows, functions) and (functions, k, frames)."""
    return (matrix @ values.reshape(len(values), -1)).reshape(len(matrix), *values.shape[1:])
