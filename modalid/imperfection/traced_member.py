"""The member that shells describe by themselves: the likeliest axis, with any taper or imperfection out."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from modalid.errors import MemberError, SectionError
from modalid.imperfection.recovery import made_perfect
from modalid.member.axis import axis_candidates, other_axes
from modalid.member.conformity import (
    Departure,
    check_distinct,
    check_prism,
    least_cover,
)
from modalid.member.member import Member
from modalid.member.placement import rounding
from modalid.member.shells import Shells
from modalid.member.survey import TAPERED, ChangingSection
from modalid.member.taper.mapping import Taper
from modalid.member.taper.recognition import find_taper
from modalid.member.tracing import BESIDE, Tracing, trace_along
from readers.common.arrays import Bools, Floats
from readers.common.warnings import WarningCode

LEAST_WIDENING = 0.2  # of the greatest move from a taper to its prism

ENDS_DIFFER = WarningCode("imperfect-ends", "The perfect shape of an imperfect mesh is uncertain.")
BOWED_WALLS = WarningCode("bowed-walls", "Walls are off flat all along: an imperfection, or slight folds.")


def prism_or_taper(shells: Shells, points: Floats, linked: Bools) -> Member:
    """A taper is looked for only where a perfect prism does not explain the nodes."""
    try:
        member = traced_prism(shells, points, linked)
    except MemberError:
        if (taper := find_taper(shells, points)) is None:
            raise
    else:
        is_whole = not member.set_aside[BESIDE] and least_cover(member.layout) > 0.999
        if member.imperfection is None and is_whole:
            return member
        taper = find_taper(shells, points)
        noise = rounding(points[member.nodes], member.axes, member.outline.widths.sum())
        if taper is None or (member.imperfection is not None and _is_mainly_a_bow(taper, member, noise)):
            return member
        # One that the rounding might explain counts only if it accounts for the whole imperfection.
        if np.abs(taper.shift[member.nodes]).max() <= 3 * noise:
            with suppress(MemberError):
                if member.imperfection is not None:
                    tapered = _tapered(taper, shells, points, linked)
                    return tapered if tapered.imperfection is None else member
            return member
    return _tapered(taper, shells, points, linked)


def _is_mainly_a_bow(taper: Taper, member: Member, noise: float) -> bool:
    """An imperfection may stretch a wall a little. A taper moves the nodes by about its change of widths."""
    widths = np.linalg.norm(taper.edges[:, :, 1] - taper.edges[:, :, 0], axis=2)
    changes = np.ptp(widths, axis=0)
    return bool(changes[changes > noise].sum() < LEAST_WIDENING * np.abs(taper.shift[member.nodes]).max())


def _tapered(taper: Taper, shells: Shells, points: Floats, linked: Bools) -> Member:
    prism = traced_prism(shells, points + taper.shift, linked)
    return replace(prism, taper=taper.with_section(prism.section, prism.placement))


def traced_prism(shells: Shells, points: Floats, linked: Bools) -> Member:
    """The perfect prism of the shells. `linked` marks the nodes that the deck joins to others."""
    errors, members, axes = list[MemberError](), [], axis_candidates(shells, points)
    for axis in axes:
        try:
            member = _checked(axis, shells, points, linked)
        except MemberError as error:
            errors.append(error)
            continue
        if member.length > member.section.size:
            return member
        if _is_folded(member) or not errors:
            members.append(member)
    if not members:
        raise errors[0]
    # Seen from the side, a stub between large end plates passes for another, with holes or loose plates.
    if min(map(_strangeness, members)) > (False, 0):
        for axis in other_axes(shells, points, axes):
            with suppress(MemberError):
                members.append(_checked(axis, shells, points, linked))
    return min(members, key=_strangeness)


def _checked(axis: Floats, shells: Shells, points: Floats, linked: Bools) -> Member:
    try:
        member = _without_imperfection(trace_along(axis, shells, points, linked), points)
    except SectionError:  # the elements contradict the section that a cut showed
        raise ChangingSection(TAPERED) from None
    check_prism(member.layout)
    check_distinct(member.layout, linked)
    return member


def _is_folded(member: Member) -> bool:
    return len(member.section.walls) > len(member.section.pieces)


def _strangeness(member: Member) -> tuple[bool, int]:
    return not _is_folded(member), (len(member.holes) > 0) + len(member.warnings)


def _without_imperfection(tracing: Tracing, points: Floats) -> Member:
    member = tracing.member
    if tracing.is_perfect or (departure := Departure.of(member.layout)).is_scatter:
        return member
    warnings = member.warnings
    if departure.is_constant:
        text = (
            f"Walls stand up to {departure.size:.3g} off flat, alike all along the member, and this was "
            "taken as an imperfection. If they have slight folds, give them with --section."
        )
        warnings = (BOWED_WALLS(text), *warnings)
    elif tracing.ends_differ:
        text = (
            "The mesh is imperfect and its two ends differ, so its perfect shape is uncertain. "
            "Give the perfect mesh with --perfect."
        )
        warnings = (ENDS_DIFFER(text), *warnings)
    return replace(made_perfect(member, points, known=tracing.known), warnings=warnings)
