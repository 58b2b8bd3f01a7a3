"""Path problems, and a simulation of their answers that shares no code with the solvers."""

import json
from pathlib import Path

import numpy as np

PROBLEMS = json.loads((Path(__file__).parents[1] / "data" / "path_problems.json").read_text())[
    "problems"
]


def knee(start, end, near, far, side):
    """Where a bar from `start` meets one from `end`, by the law of cosines."""
    span = np.abs(end - start)
    corner = np.arccos((near**2 + span**2 - far**2) / (2 * near * span))
    return start + near * (end - start) / span * np.exp(1j * side * corner)


def simulated(mechanism, turns):
    """The points of a four-bar, a slider-crank or a Stephenson six-bar at the turns in degrees."""
    stored = mechanism.pose
    now = dict(stored)
    now["A"] = stored["O"] + (stored["A"] - stored["O"]) * np.exp(1j * np.radians(turns))

    def close(start, middle, end):
        p, m, q = (stored[name] for name in (start, middle, end))
        side = np.sign(((m - p) / (q - p)).imag)
        now[middle] = knee(now[start], now[end], abs(m - p), abs(m - q), side)

    def carry(first, second, point):
        shape = (stored[point] - stored[first]) / (stored[second] - stored[first])
        now[point] = now[first] + shape * (now[second] - now[first])

    if mechanism.slides:
        along = complex(*mechanism.slides[0].direction)
        pin, rod = (now["A"] - stored["B"]) / along, (stored["B"] - stored["A"]) / along
        reach = np.sign(rod.real) * np.sqrt(abs(rod) ** 2 - pin.imag**2)
        now["B"] = stored["B"] + along * (pin.real + reach)
    else:
        close("A", "B", "C")
    if "E" in stored:
        carry("A", "B", "E")
        close("E", "F", "G")
        carry("E", "F", "M")
    else:
        carry("A", "B", "M")
    return now


def misses(mechanism, rows):
    """How far the tracer is from each row's x, y at the driver's mark for it."""
    targets = np.array(rows)[:, :2] @ [1, 1j]
    return np.abs(simulated(mechanism, mechanism.driver.marks)["M"] - targets)


def least_transmission(mechanism):
    """A four-bar's least transmission angle over its cycle, in degrees."""
    now = simulated(mechanism, np.linspace(*mechanism.cycle, 3601))
    corner = np.angle((now["A"] - now["B"]) / (now["C"] - now["B"]))
    return np.degrees(np.arcsin(np.abs(np.sin(corner)).min()))


def random_coupler(rng, least=20.0):
    """A crank-rocker, placed anywhere: crank angles in radians to its tracer and coupler."""
    while True:
        ground, coupler, rocker = rng.uniform(1.2, 6.0, 3)
        spans = np.array([ground - 1, ground + 1])
        cosines = (coupler**2 + rocker**2 - spans**2) / (2 * coupler * rocker)
        if np.abs(cosines).max() < np.cos(np.radians(least)):
            break
    shape = complex(rng.uniform(-1, 2), rng.uniform(-1.5, 1.5))
    factor = rng.uniform(10, 50) * np.exp(2j * np.pi * rng.random())
    shift, side = complex(*rng.uniform(-200, 200, 2)), rng.choice([-1, 1])

    def at(angles):
        pin = np.exp(1j * angles)
        bar = knee(pin, ground, coupler, rocker, side) - pin
        return shift + factor * (pin + shape * bar), factor * bar

    return at


def random_path(rng, count):
    """Rows of x, y taken unevenly round a random crank-rocker's curve, and the curve's width."""
    at, steps = random_coupler(rng), rng.uniform(0.2, 1.8, count)
    angles = 2 * np.pi * (rng.random() + rng.choice([-1, 1]) * np.cumsum(steps) / steps.sum())
    points, curve = at(angles)[0], at(np.linspace(0, 2 * np.pi, 360))[0]
    return np.c_[points.real, points.imag], np.abs(curve - curve[:, None]).max()


def random_poses(rng, count, sweep=2.0):
    """Rows of x, y, angle that a random crank-rocker's coupler takes within `sweep` radians."""
    steps = np.cumsum(rng.uniform(0.5, 1.5, count))
    origins, bars = random_coupler(rng, 30.0)(2 * np.pi * rng.random() + sweep * steps / steps[-1])
    return np.c_[origins.real, origins.imag, np.degrees(np.angle(bars)) + rng.uniform(0, 90)]


def pose_misses(mechanism, rows):
    """The greatest miss at the marks in mm, and how far the body's angle slips in degrees."""
    now = simulated(mechanism, mechanism.driver.marks)
    seats = (now["B"] - now["A"]) * np.exp(-1j * np.radians(np.array(rows)[:, 2]))
    return misses(mechanism, rows).max(), np.degrees(np.ptp(np.angle(seats / seats[0]))) / 2
