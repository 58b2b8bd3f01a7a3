"""Convex outlines: a polygon, a segment or a point, grown by a radius. Points are x + iy."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from .geometry import Circle, Contour, Point

Corners = tuple[complex, ...]


def xy(z: complex) -> Point:
    """Rounded, so that parts that differ only by arithmetic noise compare equal."""
    return round(float(z.real), 9) + 0.0, round(float(z.imag), 9) + 0.0


def hull(points: Iterable[complex], flatness: float) -> Corners:
    """The anticlockwise hull, without corners that stand out by less than `flatness`."""
    ordered = sorted(set(points), key=lambda z: (z.real, z.imag))
    corners: list[complex] = []
    for run in (ordered, ordered[::-1]):
        chain: list[complex] = []
        for z in run:
            while len(chain) > 1 and _left_of(chain[-2], chain[-1], z) <= 0:
                chain.pop()
            chain.append(z)
        corners += chain[:-1]
    corners = corners or ordered
    while len(corners) > 1:
        heights = [
            _from_segment(z, corners[i - 1], corners[(i + 1) % len(corners)])
            for i, z in enumerate(corners)
        ]
        if min(heights) > flatness:
            break
        del corners[heights.index(min(heights))]
    first = corners.index(min(corners, key=xy))
    return tuple(corners[first:] + corners[:first])


def rounded(corners: Corners, radius: float) -> Contour | Circle:
    """The outline at `radius` from the hull `corners`."""
    if len(corners) == 1:
        return Circle(xy(corners[0]), 2 * radius)
    outward = _normals(np.array(corners)).tolist()
    vertices = []
    for i, corner in enumerate(corners):
        before, after = outward[i - 1], outward[i]
        bulge = round(math.tan(abs(cmath.phase(after / before)) / 4), 12)
        vertices += [(*xy(corner + radius * before), bulge), (*xy(corner + radius * after), 0.0)]
    return tuple(vertices)


def polygon_contour(corners: Iterable[complex]) -> Contour:
    return tuple((*xy(z), 0.0) for z in corners)


def inset(corners: Corners, depth: float) -> Corners:
    """What is left of a hull when every edge moves in by `depth`; perhaps nothing."""
    left = list(corners) if len(corners) > 2 else []
    for corner, outward in zip(corners, _normals(np.array(corners)).tolist(), strict=False):
        heights = [((z - corner) / outward).real + depth for z in left]
        clipped = []
        for i, (z, height) in enumerate(zip(left, heights, strict=True)):
            if (heights[i - 1] > 0) != (height > 0):
                clipped.append(z + (left[i - 1] - z) * height / (height - heights[i - 1]))
            if height <= 0:
                clipped.append(z)
        left = clipped
    return tuple(left)


def separation(fixed: Sequence[complex], moving: NDArray[np.complex128]) -> NDArray[np.float64]:
    """The distance from one hull to another in each of its poses (rows); negative if they overlap.

    The widest empty strip between convex shapes lies along an edge of either, or across the
    line between their two closest corners.
    """
    own = np.array(fixed)
    offsets = moving[:, :, None] - own
    pairs = offsets.reshape(len(moving), -1)
    closest = pairs[np.arange(len(pairs)), np.abs(pairs).argmin(axis=1)]
    strips = [_reach(pairs, np.exp(1j * np.angle(closest))[:, None])]
    if len(own) > 1:
        normals = _normals(own)
        strips.append(_reach(moving, normals[None, :]) - (own * normals.conj()).real)
    if moving.shape[1] > 1:
        normals = _normals(moving)
        strips.append(_reach(own[None, :], normals) - (moving * normals.conj()).real)
    return np.concatenate(strips, axis=1).max(axis=1)


def is_swept(
    fixed: Corners, shifts: NDArray[np.complex128], poses: NDArray[np.complex128], room: float
) -> NDArray[np.bool_]:
    """For each shift of one hull, whether another comes within `room` in any pose (row)."""
    swept = np.zeros(len(shifts), dtype=bool)
    for some in (poses[start::3] for start in range(3)):  # most are decided by the first few
        near = ~swept[:, None]
        for axis in (np.real, np.imag):
            own, other = axis(shifts[:, None] + np.array(fixed)), axis(some)
            near = near & (own.min(axis=1)[:, None] < other.max(axis=1) + room)
            near = near & (own.max(axis=1)[:, None] > other.min(axis=1) - room)
        shift, pose = np.nonzero(near)
        if len(shift):
            swept[shift[separation(fixed, some[pose] - shifts[shift, None]) < room]] = True
    return swept


def distance(first: Sequence[complex], second: Sequence[complex]) -> float:
    return float(separation(first, np.array([second]))[0])


def _reach(points: NDArray[np.complex128], units: NDArray[np.complex128]) -> NDArray[np.float64]:
    """For each row and unit vector, the least projection of that row's points."""
    return (points.T[:, :, None] * units.conj()).real.min(axis=0)


def _normals(corners: NDArray[np.complex128]) -> NDArray[np.complex128]:
    steps = np.roll(corners, -1, axis=-1) - corners
    lengths = np.abs(steps)
    return -1j * steps / np.where(lengths > 0, lengths, 1.0)


def _left_of(start: complex, end: complex, z: complex) -> float:
    return ((end - start).conjugate() * (z - start)).imag


def _from_segment(z: complex, start: complex, end: complex) -> float:
    share = 0.0 if start == end else min(1.0, max(0.0, ((z - start) / (end - start)).real))
    return abs(z - start - share * (end - start))
