"""The uncoupled axial modal basis, which every identification uses by default."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from modalid.cfsm.spaces import find_spaces
from modalid.section import Material, Section
from modalid.strips.ends import Ends
from modalid.strips.shapes import ROTATION
from modalid.strips.stiffness import Stiffness, own_integrals, stiffness, warping_scale
from readers.common.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Bases:
    """A square, invertible basis for each term.

    Attributes:
        vectors: (terms, 4 n, 4 n): base vectors as columns, of unit `vector_weights` norm.
        classes: (4 n,), ascending: each column's place in `CLASSES`.
        axial: The column that is the uniform shortening of the whole section.
        relative: (4 n,): the columns of D in which pieces move against one another.
    """

    vectors: Floats
    classes: Ints
    axial: int = 0
    relative: Bools = field(default_factory=lambda: np.zeros(0, dtype=bool))


def modal_bases(
    section: Section, length: float, ends: Ends | str, terms: ArrayLike, material: Material | None = None
) -> Bases:
    """For each term number m in `terms`, the buckling modes of each space alone under uniform compression.

    With R the natural basis of G, D, L, S or T, they solve R' K R a = factor R' Kg R a (Li 2011, Eq. 3-39).

    Args:
        section: With sharp corners.
        length: Of the member.
        ends: Its end conditions, such as "S-S".
        terms: The term numbers m.
        material: By default steel in N and mm.

    Returns:
        A basis for each term.

    Raises:
        InputError: For unknown end conditions.
    """
    spaces = find_spaces(section)
    weights = own_integrals(ends, terms, length)
    vectors = np.empty((len(weights), *spaces.vectors.shape))
    matrices = stiffness(spaces.section, material or Material(), vectors=spaces.vectors)
    for own in spaces.group_slices:
        within = Stiffness(matrices.elastic[:, own, own], matrices.geometric[:, own, own])
        vectors[:, :, own] = _modes(within, spaces.vectors[:, own], weights, section.size)
    vectors *= warping_scale(section, terms, length)[:, :, None]
    vectors /= np.sqrt(np.einsum("i,mij,mij->mj", vector_weights(section) ** 2, vectors, vectors))[:, None]
    return Bases(vectors, spaces.classes, relative=spaces.relative)


def vector_weights(section: Section) -> Floats:
    """(4 n,): what makes each freedom a length. A rotation counts by the slip of the sheet's faces.

    Li and CUFSM add radians to lengths, which is the same for a sheet two units thick.
    """
    weights = np.ones(4 * len(section.nodes))
    weights[ROTATION::4] = section.properties.area / section.widths.sum() / 2
    return weights


def _modes(matrices: Stiffness, natural: Floats, weights: Floats, size: float) -> Floats:
    """(terms, 4 n, count). One change of basis makes Kg diagonal for all terms: a standard problem."""
    in_plane, warping = matrices.geometric
    whiten = np.linalg.inv(np.linalg.cholesky(in_plane + warping / size**2)).T
    change = whiten @ np.linalg.eigh(whiten.T @ warping @ whiten)[1]
    work = weights[:, :2] @ np.sum(change * (matrices.geometric @ change), axis=1)
    scale = 1 / np.sqrt(work)[:, :, None]
    elastic = np.tensordot(weights, change.T @ matrices.elastic @ change, axes=1)
    return (natural @ change) @ (scale * np.linalg.eigh(scale * elastic * scale.transpose(0, 2, 1))[1])
