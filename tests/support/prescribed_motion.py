"""Reference values for the dwell, function and quick-return tasks, and a plain simulator."""

import json
from pathlib import Path

import numpy as np

REFERENCE = json.loads((Path(__file__).parents[1] / "data/prescribed_motion.json").read_text())


def _meet(first, second, stored):
    """The pin at its stored distances from two moving points, on its stored side of them."""
    a, b, pin = stored
    near, far, span = abs(pin - a), abs(pin - b), abs(second - first)
    opening = np.arccos((near**2 + span**2 - far**2) / (2 * near * span))
    side = np.sign(((pin - a) / (b - a)).imag)
    return first + near * (second - first) / span * np.exp(1j * side * opening)


def _slid(pin, rod, start, along):
    """How far a slider that starts at `start` has moved, with its rod's other end at `pin`."""
    local = (pin - start) / along
    return local.real + np.sign((rod / along).real) * np.sqrt(abs(rod) ** 2 - local.imag**2)


def output_of(mechanism, turns):
    """The output in degrees or mm by the law of cosines, without the project's kinematics."""
    p = mechanism.pose
    ways = [complex(*s.direction) / abs(complex(*s.direction)) for s in mechanism.slides]
    a = p["O"] + (p["A"] - p["O"]) * np.exp(1j * np.radians(turns))

    def turned(arm, stored):
        return np.degrees(np.unwrap(np.angle(arm / stored)))

    if "C" not in p:
        return _slid(a, p["B"] - p["A"], p["B"], ways[0])
    if "B" not in p:
        offset = ((p["A"] - p["C"]) / ways[0]).imag
        return turned((a - p["C"]) * np.exp(-1j * np.arcsin(offset / abs(a - p["C"]))), ways[0])
    b = _meet(a, p["C"], (p["A"], p["C"], p["B"]))
    if len(mechanism.links) == 4:
        return turned(b - p["C"], p["B"] - p["C"])
    stored = p.get("M", p["B"])
    m = a + (b - a) * (stored - p["A"]) / (p["B"] - p["A"])
    if "F" in p:
        return turned(_meet(m, p["F"], (stored, p["F"], p["D"])) - p["F"], p["D"] - p["F"])
    if "D" in p:
        return _slid(m, p["D"] - stored, p["D"], ways[0])
    return ((m - stored) / ways[0]).imag / (ways[1] / ways[0]).imag
