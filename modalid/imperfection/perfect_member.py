"""The perfect member of a mesh: traced by its geometry, and then freed of its imperfection."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from modalid.cfsm import NO_SECTORIAL_WARPING
from modalid.errors import MemberError
from modalid.imperfection.recovery import made_perfect
from modalid.imperfection.traced_member import BOWED_WALLS, prism_or_taper, traced_prism
from modalid.member.centreline import CircularTube
from modalid.member.conformity import (
    check_single_layer,
    distances,
    has_chamfer,
    is_perfect,
)
from modalid.member.given_section import member_of_nodes, place_section, with_section
from modalid.member.member import Member
from modalid.member.placement import rounding
from modalid.member.seams import linked_nodes
from modalid.member.selection import select_shells
from modalid.member.shells import Shells
from modalid.section import Material, Section
from modalid.section.corners import sharpen
from readers.common.arrays import Bools, Floats, Ints
from readers.common.warnings import WarningCode
from readers.mesh import Mesh

OFF_SECTION = WarningCode("off-section", "The nodes do not lie on the section that was given.")
SHIFTED_MESH = WarningCode("shifted-perfect-mesh", "The perfect mesh stands to one side of the analysed one.")
CHAMFER = WarningCode("chamfer", "A narrow wall may be a rounded corner of a single facet.")
_CHAMFERED = (
    "A narrow wall of one element cuts off a corner, and was taken as a wall with two folds. If it stands "
    "for a rounded corner, give the sharp section with --section, or local modes will count as distortional."
)


def find_member(
    mesh: Mesh,
    *,
    set: str | None = None,
    section: Section | None = None,
    perfect: Floats | None = None,
    elements: Ints | None = None,
) -> Member:
    """Find the axis, section, holes and imperfection of the one member that a mesh of shells describes.

    The member may be open, closed or built up; parallel pieces are taken as one member. End plates, stubs,
    battens and elements that are no shells are set aside and counted.

    Args:
        mesh: Shells on the mid-surface, in any placement and units. With `section`, nodes alone will do.
        set: The element or node set that holds the member.
        section: Replaces the section that is found. It may lie anywhere in its plane.
        perfect: (n, 3), the nodes without their imperfection. Otherwise that is recovered from the mesh.
        elements: Restricts the search to these positions, counted through all of the mesh's cells.

    Returns:
        The perfect member, with its imperfection and the warnings on how it was read.

    Raises:
        MemberError: If the shells are no straight member of flat walls, or do not fit `section` or `perfect`.

    Examples:
        >>> import readers
        >>> member = find_member(readers.read("job.frd").mesh)
        >>> [round(wall.width) for wall in member.section.walls]
        [10, 60, 100, 60, 10]
    """
    points = mesh.points if perfect is None else perfect
    if not mesh.cells and section is not None:
        if set is not None:
            raise MemberError("The file has no elements for --set to choose from. Give them with --mesh.")
        member, aside = _with_offsets(member_of_nodes(points, section), points), Counter[str]()
    else:
        shells, aside = select_shells(
            mesh if perfect is None else replace(mesh, points=points), set, elements
        )
        linked = linked_nodes(mesh)
        if section is None:
            member = prism_or_taper(shells, points, linked)
        else:
            member = _with_given_section(shells, points, linked, section)
    if perfect is not None:
        member = _with_imperfection(member, mesh.points + (member.taper.shift if member.taper else 0))
    aside.update({**member.set_aside, "nodes": len(mesh.points) - len(member.nodes)})
    sharp = sharpen(member.outline)
    warnings = sharp.warnings + [NO_SECTORIAL_WARPING] * (not member.section.has_sectorial_warping)
    if section is None and has_chamfer(member.layout):
        warnings.append(CHAMFER(_CHAMFERED))
    return replace(
        member,
        rounded_corners=sharp.corners,
        material=Material(mesh.elastic.modulus, mesh.elastic.poisson) if mesh.elastic else Material(),
        material_known=mesh.elastic is not None,
        set_aside=dict(+aside),
        warnings=(*member.warnings, *warnings),
    )


def _with_given_section(shells: Shells, points: Floats, linked: Bools, section: Section) -> Member:
    try:
        traced = traced_prism(shells, points, linked)
        if not any(getattr(warning, "code", "") == BOWED_WALLS.code for warning in traced.warnings):
            return with_section(traced, section)
    except CircularTube:
        raise
    except MemberError:
        pass
    member = _with_offsets(place_section(shells, points, section), points)
    check_single_layer(member.layout)
    return member


def _with_offsets(member: Member, points: Floats) -> Member:
    """Offsets are an imperfection if they vanish at the ends. Otherwise the section may just be inexact."""
    if is_perfect(member, points):
        return member
    offsets, stations = distances(member.layout)[member.nodes], member.points[member.nodes, 1] / member.length
    noise = rounding(points[member.nodes], member.axes, member.outline.widths.sum())
    if offsets[np.abs(stations - 0.5) > 0.499].max() <= max(noise, 0.05 * offsets.max()):
        return made_perfect(member, points, given=True)
    warning = OFF_SECTION(
        f"Nodes stand up to {offsets.max():.3g} off the given section, at its ends too, and this was not "
        "taken as an imperfection. If it is one, give the perfect nodes with --perfect."
    )
    return replace(member, warnings=(warning,))


def _with_imperfection(member: Member, points: Floats) -> Member:
    imperfection = np.nan_to_num(member.placement.local(points) - member.points)
    size = np.linalg.norm(imperfection[member.nodes], axis=1).max()
    if size > max(0.05 * member.length, 0.3 * member.section.size):
        raise MemberError(
            f"The perfect mesh stands up to {size:.4g} from the analysed one, too far for an imperfection. "
            "Give the same mesh with the same node numbers, placement and units."
        )
    noise = rounding(points[member.nodes], member.axes, member.outline.widths.sum())
    if np.linalg.norm(imperfection[member.nodes, ::2], axis=1).max() <= noise:
        return replace(member, imperfection=None, imperfection_source=None)
    warnings = (*member.warnings, *_shift_warnings(member, imperfection, noise))
    return replace(member, imperfection=imperfection, imperfection_source="perfect mesh", warnings=warnings)


def _shift_warnings(member: Member, imperfection: Floats, noise: float) -> list[str]:
    """An imperfection may move one end, but if both move bodily and alike, the meshes are placed apart."""
    along = member.points[member.nodes, 1]
    near = 0.25 * member.layout.spacing
    ends = (along <= along.min() + near) | (along >= along.max() - near)
    across = imperfection[member.nodes[ends]][:, ::2]
    shift = np.linalg.norm(across.mean(axis=0))
    greatest = np.linalg.norm(imperfection[member.nodes, ::2], axis=1).max()
    if shift <= max(noise, 0.05 * greatest, 4 * np.linalg.norm(across.std(axis=0))):
        return []
    return [
        SHIFTED_MESH(
            f"The perfect mesh stands {shift:.4g} to one side of the analysed one at both ends, and that "
            "shift counts as G in every increment. Give both meshes the same placement."
        )
    ]
