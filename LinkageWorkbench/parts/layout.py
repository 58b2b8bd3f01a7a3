"""The kit seen from the front: each link's outline, its pins and its slides."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import TypeVar

import numpy as np

from solvers.mechanism import GROUND, Mechanism, Slide

from .convex import hull, separation
from .drive import Shaft
from .pins import Pin, Screw, pin_of
from .process import Sizes
from .standards import COLLARS, tidy
from .sweep import Body, Sweep

P = TypeVar("P", bound=Pin)

SMALLEST_SHARE = 0.12
"""How far a pin may shrink to fit beside its neighbour, as a share of the others' size."""


@dataclass(frozen=True)
class Axle:
    """One pin's axis. Points that coincide on a link share it, under the first one's name."""

    name: str
    centre: complex
    points: tuple[str, ...]
    links: tuple[str, ...]
    pin: Pin
    shaft: Shaft | None = None

    def body(self, link: str | None = None) -> Body:
        radius = self.pin.radius
        if self.shaft:
            radius = max(radius, self.shaft.collar_radius if link == GROUND else self.shaft.radius)
        return Body(link or self.links[0], (self.centre,), radius)


@dataclass(frozen=True)
class Way:
    """A slide: a block, screwed to `runner` between two keepers, runs in a slot in `guide`."""

    name: str
    slide: Slide
    guide: str
    runner: str
    along: complex
    screws: tuple[complex, complex]
    ends: tuple[complex, complex]
    """Of the slot's centre line."""
    width: float
    screw: Screw

    @property
    def keeper(self) -> Body:
        return Body(self.runner, self.screws, tidy(0.8 * self.width))

    @property
    def slot(self) -> Body:
        """With the strip that the keepers cover."""
        return Body(self.guide, self.ends, self.keeper.radius)

    @property
    def block_ends(self) -> tuple[complex, complex]:
        beyond = self.along * self.width / 2
        return self.screws[0] - beyond, self.screws[1] + beyond

    @property
    def posts(self) -> list[Body]:
        return [Body(self.runner, (centre,), self.screw.radius) for centre in self.screws]

    def shifted(self, by: complex) -> Way:
        (a, b), (start, end) = self.screws, self.ends
        return replace(self, screws=(a + by, b + by), ends=(start + by, end + by))


class Layout:
    """Slots in the `roomy` links move away from other links, instead of staying near their own."""

    def __init__(self, mechanism: Mechanism, sizes: Sizes, roomy: Collection[str] = ()) -> None:
        self.mechanism, self.sizes = mechanism, sizes
        self.sweep = Sweep(mechanism, sizes.margin)
        self.moving = [link for link in mechanism.links if link != GROUND]
        self.axles = _axles(mechanism, sizes)
        self.ways: list[Way] = []
        for slide in sorted(mechanism.slides, key=lambda s: not mechanism.links[self._roles(s)[1]]):
            self.ways.append(self._way(slide, roomy))
        self.outlines = {link: self._outline(link) for link in self.moving}
        self.bodies = {link: self._with_hardware(self.outlines[link]) for link in self.moving}

    def axles_of(self, link: str) -> list[Axle]:
        """In the order of the link's points, but with the shaft or a fixed pivot first."""
        points = self.mechanism.links[link]
        return sorted(
            (axle for axle in self.axles if link in axle.links),
            key=lambda axle: (
                axle.shaft is None,
                GROUND not in axle.links,
                min(points.index(point) for point in axle.points if point in points),
            ),
        )

    def features(self, link: str) -> list[Body]:
        """What takes up room on a link: pins, screws and slots."""
        found = [axle.body(link) for axle in self.axles_of(link)]
        for way in self.ways:
            found += way.posts if link == way.runner else [way.slot] if link == way.guide else []
        return found

    def loose_points(self, link: str) -> list[str]:
        """The link's points that are no pins, the tracer first."""
        pins = self.mechanism.pins
        points = [point for point in self.mechanism.links[link] if point not in pins]
        return sorted(points, key=lambda point: point != self.mechanism.tracer)

    def crowded(self) -> Iterator[tuple[Axle, Axle, str]]:
        """Pins that are too close together on one link, even at their smallest."""
        for first, second in combinations(self.axles, 2):
            shared = [link for link in first.links if link in second.links]
            if shared and abs(first.centre - second.centre) < sum(
                axle.body(shared[0]).radius for axle in (first, second)
            ):
                yield first, second, shared[0]

    def _places(self, link: str) -> list[complex]:
        places = [self.mechanism.pose[point] for point in self.loose_points(link)]
        return places + [corner for body in self.features(link) for corner in body.corners]

    def _outline(self, link: str) -> Body:
        sizes = self.sizes
        radii = [sizes.width / 2]
        radii += [way.slot.radius for way in self.ways if way.guide == link]
        radii += [
            max(axle.shaft.bore_radius, axle.shaft.free.diameter / 2) + 0.3 * sizes.width
            for axle in self.axles
            if axle.shaft and link in axle.links
        ]
        places = self._places(link) or [0j]
        return Body(link, hull(places, sizes.margin / 10), tidy(max(radii), 3))

    def _with_hardware(self, outline: Body) -> Body:
        radii = [feature.radius for feature in self.features(outline.link)]
        return replace(outline, radius=max([outline.radius, *radii]))

    def _roles(self, slide: Slide) -> tuple[str, str]:
        """The link that gets the slot, and the one that gets the block."""

        def length(link: str) -> float:
            points = [self.mechanism.pose[point] for point in self.mechanism.links[link]]
            if link == GROUND or not points:
                return math.inf if link == GROUND else 2 * self.mechanism.size + 1
            return max(abs(a - b) for a in points for b in points)

        def pivoted(link: str) -> bool:
            return any({GROUND, link} <= set(axle.links) for axle in self.axles)

        swap = (length(slide.link), pivoted(slide.link)) > (length(slide.on), pivoted(slide.on))
        return (slide.link, slide.on) if swap else (slide.on, slide.link)

    def _way(self, slide: Slide, roomy: Collection[str]) -> Way:
        """The slide, as near the middle of its runner as other holes allow.

        Only its direction matters to the motion, so it may stand anywhere.
        """
        sizes, (guide, runner) = self.sizes, self._roles(slide)
        along = complex(*slide.direction) / math.hypot(*slide.direction)
        screw = Screw(sizes, sizes.screw)
        places = np.array(self._places(runner) or self._places(guide) or [0j])
        pins = [axle.centre for axle in self.axles if runner in axle.links]
        middle = complex(np.mean(pins or places))
        beside = max((body.radius for body in self.features(runner) if pins), default=0.0)
        half = max(beside, screw.radius) + screw.radius + 1.5 * sizes.margin
        half = tidy(max(half, 0.25 * float(np.abs(places - middle).max())), 2)
        travel = (self.sweep.path(Body(runner, (middle,), 0.0), guide)[:, 0] - middle) / along
        width = tidy(2.5 * screw.diameter)
        reach = half + 0.8 * width + float(np.abs(np.diff(travel)).max())
        low, high = float(travel.real.min()) - reach, float(travel.real.max()) + reach
        high = low + tidy(high - low, 3)
        screws = (middle - half * along, middle + half * along)
        ends = (middle + low * along, middle + high * along)
        name = f"S{self.mechanism.slides.index(slide) + 1}"
        way = Way(name, slide, guide, runner, along, screws, ends, width, screw)
        shifts = self._free_shifts(way)
        return way.shifted(self._clearest(way, shifts) if guide in roomy else complex(shifts[0]))

    def _free_shifts(self, way: Way) -> np.ndarray:
        """Shifts at which the slot and the screws miss other holes, the smallest first."""
        far = 2 * (self.mechanism.size + abs(way.ends[1] - way.ends[0])) + 4 * way.width
        steps = np.geomspace(way.width / 2, far, 20)
        steps = np.array([0.0, *(sign * tidy(step, 2) for step in steps for sign in (1, -1))])
        grid = (steps[:, None] + 1j * steps).ravel()
        # A block in line with its load does not jam, so sideways counts double.
        shifts = way.along * grid[np.argsort(np.hypot(grid.real, 2 * grid.imag), kind="stable")]
        room = np.full(len(shifts), np.inf)
        for new in (way.slot, *way.posts):
            loose = [self.mechanism.pose[point] for point in self.loose_points(new.link)]
            marks = [Body(new.link, (point,), self.sizes.pin / 2) for point in loose]
            for old in self.features(new.link) + marks:
                gaps = separation(old.corners, shifts[:, None] + np.array(new.corners))
                room = np.minimum(room, gaps - old.radius - new.radius)
        return shifts[room >= min(self.sizes.margin, room.max())]

    def _clearest(self, way: Way, shifts: np.ndarray) -> complex:
        """The first shift at which the fewest other links pass over the screws."""
        hits = np.zeros(len(shifts))
        for link in self.moving:
            if link in (way.guide, way.runner) or not self._places(link):
                continue
            body = self._with_hardware(self._outline(link))
            path = self.sweep.path(body, way.runner)[::4]
            poses = (path[None] - shifts[:, None, None]).reshape(-1, path.shape[1])
            gaps = separation(way.screws, poses).reshape(len(shifts), -1).min(axis=1)
            hits += gaps < body.radius + way.screw.radius + 2 * self.sizes.margin
        return complex(shifts[hits.argmin()])


def _axles(mechanism: Mechanism, sizes: Sizes) -> list[Axle]:
    axles: list[Axle] = []
    usual, close = pin_of(sizes, sizes.pin), 1e-9 * mechanism.size
    for point, links in mechanism.pins.items():
        new = Axle(point, mechanism.pose[point], (point,), links, usual)
        for old in axles.copy():
            if abs(old.centre - new.centre) <= close and set(old.links) & set(new.links):
                axles.remove(old)
                together = tuple(dict.fromkeys(old.links + new.links))
                new = replace(old, points=old.points + new.points, links=together)
        axles.append(new)
    return [_fitted(axle, axles, mechanism, sizes) for axle in axles]


def _fitted(axle: Axle, axles: list[Axle], mechanism: Mechanism, sizes: Sizes) -> Axle:
    """The axle with the largest pin, and shaft, that leave room for its neighbours."""

    def room(links: set[str]) -> float:
        """Up to the nearest other axis on these links."""
        others = [a.centre for a in axles if a is not axle and links & set(a.links)]
        return 0.95 * min((abs(axle.centre - other) for other in others), default=math.inf)

    def largest(make: Callable[[Sizes, float], P], wish: float, fits: Callable[[P], bool]) -> P:
        stock = sizes.pin_sizes if make is pin_of else tuple(COLLARS)
        special = [tidy(min(wish, *stock) * 0.8**k, 2) for k in range(1, 10)]
        ladder = sorted({wish, *(size for size in (*stock, *special) if size < wish)}, reverse=True)
        pins = [make(sizes, size) for size in ladder if size >= SMALLEST_SHARE * wish]
        return next(filter(fits, pins), pins[-1])

    links = set(axle.links)
    space = room(links) / 2
    pin = largest(pin_of, sizes.pin, lambda pin: pin.radius <= space)
    if sizes.drive == "none" or not {GROUND, mechanism.driver.link} <= links:
        return replace(axle, pin=pin)
    # A neighbouring pin takes at most half the room, and no more than its usual size.
    in_links, in_frame = (
        max(gap / 2, gap - axle.pin.radius) for gap in (room(links - {GROUND}), room({GROUND}))
    )
    shaft = largest(
        Shaft,
        sizes.shaft,
        lambda shaft: shaft.radius <= in_links and shaft.collar_radius <= in_frame,
    )
    return replace(axle, pin=pin, shaft=shaft)
