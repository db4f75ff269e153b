"""Integrals over the member's material of products of fitted fields, or of their slopes along it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from modalid.fit.class_field import ClassField, on_functions
from modalid.fit.series import Series
from modalid.member.holes import BANDS, Gaps
from modalid.member.layout import Layout
from modalid.strips import local_shapes, strip_freedoms
from modalid.strips.shapes import WARPING, section_matrix
from readers.common.arrays import Floats, Ints

_ROOTS, _FACTORS = np.polynomial.legendre.leggauss(len(BANDS))
ACROSS = (_ROOTS + 1) / 2  # fractions of a strip's width, one in each band


def material_areas(layout: Layout, gaps: Gaps, series: Series) -> tuple[Floats, Floats]:
    """The stations y / length of a quadrature, and the (strips, bands, stations) areas of material there."""
    widths, edges = layout.section.widths, np.linspace(0, 1, max(200, 4 * len(series)) + 1)
    areas = gaps.cover(len(widths), edges * layout.length) * np.outer(widths, _FACTORS / 2)[..., None]
    return (edges[1:] + edges[:-1]) / 2, areas


class FieldProducts:
    """The integral of a . b over the walls is sum(a * weighted(b)), for freedoms (functions, 4 n, frames).

    Over whole walls the matrix is a Kronecker product, and each line through a hole takes a part away.
    """

    def __init__(self, layout: Layout, gaps: Gaps, series: Series, derivative: int) -> None:
        section = layout.section
        stations, areas = material_areas(layout, gaps, series)
        tables = series.transverse(stations, derivative), series.warping(stations, derivative)
        whole = np.outer(section.widths, _FACTORS / 2) * layout.length / len(stations)
        shapes = local_shapes(section, np.arange(len(whole))[:, None], ACROSS)  # (strips, bands, 3, 8)
        places = strip_freedoms(section)
        self._across = section_matrix(section, np.einsum("sb,sbci,sbcj->sij", whole, shapes, shapes))
        self._along = [table.T @ table for table in tables]
        self._holes: list[tuple[Ints, Floats, list[Floats]]] = []
        lacking = 1 - areas / whole[..., None]
        for strip, band in np.argwhere(lacking.max(axis=2) > 1e-9):
            share, inside = lacking[strip, band], lacking[strip, band] > 1e-9
            along = [(table[inside].T * share[inside]) @ table[inside] for table in tables]
            across = whole[strip, band] * shapes[strip, band].T @ shapes[strip, band]
            self._holes.append((places[strip], across, along))

    def weighted(self, freedoms: Floats) -> Floats:
        total = self._across @ _along_each(self._along, freedoms)
        for places, across, along in self._holes:
            total[:, places] -= across @ _along_each(along, freedoms[:, places])
        return total

    def norms(self, freedoms: Floats) -> Floats:
        """(frames,)"""
        return np.sqrt(np.einsum("mif,mif->f", freedoms, self.weighted(freedoms)).clip(0))

    def gram(self, freedoms: Floats) -> Floats:
        """(frames, frames)"""
        count = freedoms.shape[2]
        return freedoms.reshape(-1, count).T @ self.weighted(freedoms).reshape(-1, count)

    def class_gram(self, field: ClassField) -> Floats:
        """The same, at less cost where the walls are whole."""
        return self.gram(field.freedoms) if self._holes else field.gram(self._across, self._along)


def _along_each(matrices: Sequence[Floats], freedoms: Floats) -> Floats:
    """(rows, 4 n, frames): the first matrix applied to the functions, but the second for warping."""
    total = on_functions(matrices[0], freedoms)
    total[:, WARPING::4] = on_functions(matrices[1], freedoms[:, WARPING::4])
    return total
