"""The driving torque and the joint forces of a planar mechanism at a steady speed.

Links are rigid and joints have no friction. Inside, lengths are metres.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import helmert, lstsq

from ..checks import LONGEST, number
from ..errors import InputError
from ..kinematics.planar import solver_of
from ..mechanism import GROUND, Mechanism
from ..mechanism_checks import sequence
from ..messages import shown, tr
from .constraints import slide_name

if TYPE_CHECKING:
    from ..kinematics.motion import Motion

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]
MM = 1e-3
FASTEST = 1e6
HEAVIEST = 1e12
CHANGE_POINT_GAP = 2.0
"""Rigid links give infinite joint forces at a change point; this many degrees are left out."""


@dataclass(frozen=True, kw_only=True)
class Duty:
    """What the mechanism works against; `analyse` explains each field."""

    speed: float = 60.0
    load: float = 0.0
    load_angle: float | None = None
    output_load: float = 0.0
    output_steady: bool = False
    working_only: bool = False
    gravity: complex = 0j
    masses: Mapping[str, tuple[float, complex, float]] = field(default_factory=dict)

    @property
    def rate(self) -> float:
        """The driver's speed in rad/s."""
        return self.speed * math.pi / 30


@dataclass(frozen=True)
class Forces:
    """Arrays over `turns`. Joint forces are NaN next to a change point.

    `torque` is what the motor gives the driver, in N·m, anticlockwise positive.
    `pins[point][link]` is the pin's force on that link, in N, as x + iy.
    `slides[name]` is the guide's force on the sliding link, in N to the left of the slide's
    direction, and its moment in N·m about that link's first point.
    """

    turns: Real
    torque: Real
    pins: dict[str, dict[str, Complex]]
    slides: dict[str, tuple[Real, Real]]

    def pin_force(self, point: str) -> Real:
        """The greatest force between the pin and any one of its links."""
        return np.abs(list(self.pins[point].values())).max(axis=0)

    def mean(self, values: Real) -> float:
        """Over the cycle, which the turns cover evenly from end to end."""
        return float((values[1:] + values[:-1]).mean() / 2)


def highest(values: Real) -> float:
    """The greatest size of `values`, gaps left out."""
    return float(np.abs(values[np.isfinite(values)]).max(initial=0.0))


def checked_duty(mechanism: Mechanism, **given: Any) -> Duty:
    """A `Duty` from loose values, or a refusal that names the one at fault."""
    angle = given["load_angle"]
    for flag in ("output_steady", "working_only"):
        if not isinstance(given[flag], bool):
            raise InputError(tr("{name} cannot be {value}.", name=flag, value=shown(given[flag])))
    duty = Duty(
        speed=number("speed", given["speed"], -FASTEST, FASTEST),
        load=number("load", given["load"], -HEAVIEST, HEAVIEST),
        load_angle=None if angle is None else number("load_angle", angle),
        output_load=number("output_load", given["output_load"], -HEAVIEST, HEAVIEST),
        output_steady=given["output_steady"],
        working_only=given["working_only"],
        gravity=_xy("gravity", given["gravity"], 1e6),
        masses={
            link: _mass(link, mass)
            for link, mass in by_name("masses", given["masses"], mechanism.links).items()
        },
    )
    if duty.load and mechanism.tracer is None:
        raise InputError(
            tr("{name} has no tracer for the load to act on; choose one.", name=mechanism.name)
        )
    if duty.output_load and mechanism.output is None:
        raise InputError(
            tr("{name} has no output for the load to act on; choose one.", name=mechanism.name)
        )
    return duty


def by_name(what: str, values: object, known: Mapping[str, Any]) -> Mapping[str, Any]:
    """`values` if it is None or a mapping whose keys are all `known`."""
    if values is None:
        return {}
    if not isinstance(values, Mapping):
        raise InputError(tr("{what} must be a group of keys.", what=what))
    for name in values.keys() - known.keys():
        raise InputError(
            tr(
                "{what} names {name}, which is none of {known}.",
                what=what,
                name=shown(name),
                known=", ".join(list(known)[:20]),
            )
        )
    return values


def forces(
    mechanism: Mechanism, duty: Duty, turns: Real, change_points: Sequence[float] = ()
) -> Forces:
    motion = mechanism.motion(turns)
    acting = _acting(mechanism, turns) if duty.working_only else np.ones(len(turns))
    loads = list(_own_loads(duty, motion))
    if duty.output_load and mechanism.output:
        loads.append(_output_load(mechanism, mechanism.output, duty, motion, acting))
    # A load on a tracer that is a pin acts on the pin, which passes it on to its links.
    tracer, passed_on = mechanism.tracer or "", np.zeros(len(turns), complex)
    if duty.load:
        holders = mechanism.holders[tracer]
        passed_on = _tracer_load(mechanism, tracer, duty, motion) * acting / len(holders)
        loads += [(link, mechanism.pose[tracer], passed_on, 0.0) for link in holders]
    # The balance of power stays finite at change points, where the links' equilibrium does not.
    torque = np.zeros(len(turns))
    for link, at, force, moment in loads:
        torque -= (np.conj(force) * MM * motion.carry(link, at, 1)).real
        torque -= moment * motion.angle(link, 1)
    pins, slides = _reactions(mechanism, motion, _clear_of(change_points, mechanism, turns), loads)
    if tracer in pins:
        pins[tracer] = {link: force + passed_on for link, force in pins[tracer].items()}
    return Forces(turns, torque, pins, slides)


# A link, a point of it in the stored pose, the force there, and a couple.
_Load = tuple[str, complex, Any, Any]


def _own_loads(duty: Duty, motion: Motion) -> Iterator[_Load]:
    """Weight and inertia."""
    for link, (mass, centre, inertia) in duty.masses.items():
        acceleration = MM * duty.rate**2 * motion.carry(link, centre, 2)
        spin_up = duty.rate**2 * motion.angle(link, 2)
        yield link, centre, mass * (duty.gravity - acceleration), -inertia * MM**2 * spin_up


def _tracer_load(mechanism: Mechanism, tracer: str, duty: Duty, motion: Motion) -> Any:
    if duty.load_angle is None:
        return duty.load * _against(motion.point(tracer, 1), mechanism.size, duty)
    return cmath.rect(duty.load, math.radians(duty.load_angle)) + 0j * motion.turns


def _output_load(
    mechanism: Mechanism, output: str, duty: Duty, motion: Motion, acting: Real
) -> _Load:
    slide = next((s for s in mechanism.slides if {s.link, s.on} == {output, GROUND}), None)
    load = duty.output_load * acting
    if not duty.output_steady:
        load = load * _against(motion.output(1), mechanism.size if slide else 1.0, duty)
    if slide is None:
        return output, 0j, 0j, load
    along = complex(*slide.direction) / math.hypot(*slide.direction)
    return output, _datum(mechanism, output), load * along, 0.0


def _against(rate: Any, scale: float, duty: Duty) -> Any:
    """The unit direction that opposes a motion, or zero where it stands still."""
    size = np.abs(rate)
    unit = np.where(size > 1e-9 * scale, rate / np.maximum(size, 1e-300), 0)
    return unit if duty.speed < 0 else -unit


def _acting(mechanism: Mechanism, turns: Real) -> Real:
    first, last = sorted(mechanism.working)
    past = turns - first + 1e-9
    if mechanism.turns_fully:
        past %= mechanism.cycle[1] - mechanism.cycle[0]
    return ((past >= 0) & (past <= last - first + 2e-9)).astype(float)


def _reactions(
    mechanism: Mechanism, motion: Motion, clear: NDArray[np.bool_], loads: list[_Load]
) -> tuple[dict[str, dict[str, Complex]], dict[str, tuple[Real, Real]]]:
    """The joint forces that hold every link in equilibrium; the least, where there is a choice."""
    turns = motion.turns
    rows = {link: 3 * i for i, link in enumerate(k for k in mechanism.links if k != GROUND)}
    arm = MM * (mechanism.size or 1.0)  # moments are divided by this, to weigh like forces

    def wrench(link: str, at: Any, force: Any, moment: Any = 0.0) -> Real:
        result = np.zeros((3 * len(rows), len(turns)))
        if link != GROUND:
            lever = MM * (at - motion.carry(link, _datum(mechanism, link)))
            result[rows[link]], result[rows[link] + 1] = np.real(force), np.imag(force)
            result[rows[link] + 2] = ((np.conj(lever) * force).imag + moment) / arm
        return result

    # A pin has no mass, so its forces on its links add up to nothing: Helmert's rows span those.
    shares = {point: helmert(len(links)) for point, links in mechanism.pins.items()}
    columns = [
        sum(
            wrench(link, motion.point(point), unit * share)
            for link, share in zip(mechanism.holders[point], row, strict=True)
        )
        for point in shares
        for row in shares[point]
        for unit in (1, 1j)
    ]
    for slide in mechanism.slides:
        at = motion.carry(slide.link, _datum(mechanism, slide.link))
        left = 1j * motion.rotation(slide.on) * complex(*slide.direction)
        for unit in ((left / np.abs(left), 0.0), (0j, arm)):
            columns.append(wrench(slide.link, at, *unit) - wrench(slide.on, at, *unit))
    columns.append(wrench(mechanism.driver.link, 0j, 0j, arm))
    applied = np.zeros((3 * len(rows), len(turns)))
    for link, place, force, moment in loads:
        applied += wrench(link, motion.carry(link, place), force, moment)

    solved = np.full((len(columns), len(turns)), np.nan)
    for i in np.flatnonzero(clear | (not applied.any())):
        matrix = np.transpose([np.asarray(column)[:, i] for column in columns])
        solved[:, i] = lstsq(matrix, -applied[:, i], cond=1e-9, lapack_driver="gelsy")[0]
    unknowns = iter(solved)
    pins = {}
    for point, basis in shares.items():
        amounts = np.array([next(unknowns) + 1j * next(unknowns) for _ in basis])
        pins[point] = dict(zip(mechanism.holders[point], basis.T @ amounts, strict=True))
    slides = {
        slide_name(s.link, s.on): (next(unknowns), arm * next(unknowns)) for s in mechanism.slides
    }
    return pins, slides


def _clear_of(points: Sequence[float], mechanism: Mechanism, turns: Real) -> NDArray[np.bool_]:
    away = turns[:, None] - np.array(points)
    if math.isinf(mechanism.reach[1]):
        period = solver_of(mechanism).period
        away = (away + period / 2) % period - period / 2
    return np.all(np.abs(away) >= CHANGE_POINT_GAP - 1e-6, axis=1)


def _datum(mechanism: Mechanism, link: str) -> complex:
    return mechanism.pose[(mechanism.links[link] or tuple(mechanism.points))[0]]


def _xy(what: str, value: object, most: float) -> complex:
    items = sequence(what, value, 3)
    if len(items) < 2:
        raise InputError(tr("{what} needs {count} numbers.", what=what, count=2))
    return complex(*(number(what, item, -most, most) for item in items[:2]))


def _mass(link: str, value: object) -> tuple[float, complex, float]:
    what = tr("The mass of {link}", link=link)
    items = sequence(what, value, 3)
    if len(items) != 3:
        raise InputError(tr("{what} needs kilograms, a centre and an inertia.", what=what))
    return (
        number(what, items[0], 0, 1e30),
        _xy(what, items[1], 1000 * LONGEST),
        number(what, items[2], 0, 1e50),
    )
