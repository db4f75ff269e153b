"""From fitted freedoms to participations (Li 2011, Eqs. 4-8 to 4-10)."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from modalid.cfsm import CLASSES
from modalid.fit.fitter import Fitter
from modalid.fit.profiles import material_sums
from readers.common.arrays import Bools, Floats

MEASURES = ("coefficient", "displacement", "work")
DERIVATIVE = {"displacement": 0, "work": 1}  # along the member, of the field whose size is taken
NORMS = ("l2", "l1")
NOTHING = 1e-5  # of the frame: what remains after its removed parts is then the rounding of the file


@dataclass(frozen=True, eq=False)
class Split:
    """The frames of one fit, as amounts of base vectors.

    A `name` is one of CLASSES, "relative" (a part of D) or "axial" (what is left out).
    """

    fitter: Fitter
    coefficients: Floats  # (functions, 4 n, frames)
    keep_axial: bool
    _freedoms: dict[str, Floats] = field(default_factory=dict, init=False, repr=False)
    _grams: dict[tuple[str, str], Floats] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return self.coefficients.shape[2]

    def combined(self, weights: Floats) -> Split:
        """The sums of the frames with each column of `weights` (frames, combinations)."""
        combined = Split(self.fitter, self.coefficients @ weights, self.keep_axial)
        combined._grams.update({key: weights.T @ gram @ weights for key, gram in self._grams.items()})
        return combined

    def columns(self, name: str) -> Bools:
        """Which base vectors count."""
        bases = self.fitter.bases
        if name == "relative":
            return bases.relative
        left_out = (np.arange(len(bases.classes)) == bases.axial) & (not self.keep_axial)
        return left_out if name == "axial" else (bases.classes == CLASSES.index(name)) & ~left_out

    def freedoms(self, name: str) -> Floats:
        """(functions, 4 n, frames)"""
        if name not in self._freedoms:
            places = np.flatnonzero(self.columns(name))
            # A slice spares two copies.
            is_run = len(places) and places[-1] - places[0] < len(places)
            chosen = slice(places[0], places[-1] + 1) if is_run else places
            self._freedoms[name] = self.fitter.bases.vectors[:, :, chosen] @ self.coefficients[:, chosen]
        return self._freedoms[name]

    def size(self, name: str, measure: str, norm: str = "l2") -> Floats:
        """(frames,)"""
        power = int(norm[1])
        if not self.columns(name).any():
            return np.zeros(len(self))
        if measure == "coefficient":
            return np.sum(np.abs(self._unit_amounts(name)) ** power, axis=(0, 1)) ** (1 / power)
        if power == 1:
            return material_sums(self.fitter, self.freedoms(name), DERIVATIVE[measure])
        return np.sqrt(np.diagonal(self.gram(name, measure)).clip(0))

    def gram(self, name: str, measure: str) -> Floats:
        """(frames, frames): a' gram a is the squared size of the combination a."""
        if (key := (name, measure)) not in self._grams:
            if measure == "coefficient":
                amounts = self._unit_amounts(name).reshape(-1, len(self))
                self._grams[key] = amounts.T @ amounts
            else:
                self._grams[key] = self.fitter.products(DERIVATIVE[measure]).gram(self.freedoms(name))
        return self._grams[key]

    def participations(self, measure: str, norm: str = "l2") -> Floats:
        """(frames, 5): G, D, L, ST and the relative part of D in percent. NaN for a frame of zeros."""
        sizes = np.array([self.size(name, measure, norm) for name in (*CLASSES, "relative")])
        sizes[4] = np.minimum(sizes[4], sizes[1])
        return percent(sizes, sizes[:4].sum(axis=0)).T

    def half_wavelengths(self, dominant: np.ndarray) -> Floats:
        """(frames,): that of the strongest term of each frame's dominant class."""
        series, sizes = self.fitter.series, np.empty((len(self), len(self.coefficients)))
        for index in np.unique(dominant):
            chosen = dominant == index
            sizes[chosen] = np.sum(self._unit_amounts(CLASSES[index])[:, :, chosen] ** 2, axis=1).T
        half_waves = series.half_waves[sizes.argmax(axis=1)]
        # A short wave that moves an end needs large end terms, which the first sines then cancel.
        moves_an_end = sizes[:, series.terms :].sum(axis=1) > 0.25 * sizes.max(axis=1)
        for frame in np.flatnonzero(moves_an_end & (half_waves <= 2)):
            half_waves[frame] = series.strongest_wave(self.freedoms(CLASSES[dominant[frame]])[:, ::2, frame])
        return self.fitter.layout.length / half_waves

    def twists(self) -> Floats:
        """(frames,): the greatest rigid twist along the member, in radians."""
        turns = self.freedoms("G")[:, 3]
        return np.abs(self.fitter.series.transverse(np.linspace(0, 1, 41)) @ turns).max(axis=0)

    def _unit_amounts(self, name: str) -> Floats:
        """(functions, vectors, frames): the coefficients of base vectors of unit norm."""
        chosen = self.columns(name)
        return self.coefficients[:, chosen] * self.fitter.vector_norms[:, chosen, None]


def percent(part: Floats, whole: Floats) -> Floats:
    return 100 * part / np.where(whole > 0, whole, np.nan)
