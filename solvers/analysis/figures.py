"""The figures that every mechanism has, and the peak finder that measures them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..mechanism import Mechanism
from ..messages import mark
from .four_bar_pins import four_bar_pins

Curve = Callable[[NDArray[np.float64]], NDArray[np.float64]]


@dataclass(frozen=True)
class Figure:
    """How to show a figure. `unit` is "mm", "deg", "share" (0 to 1, shown in %) or ""."""

    label: str
    unit: str = ""


COMMON_FIGURES = {
    "size": Figure(mark("Size"), "mm"),
    "sweep": Figure(mark("Sweep"), "deg"),
    "transmission": Figure(mark("Transmission"), "deg"),
    "stroke": Figure(mark("Stroke"), "mm"),
    "deviation": Figure(mark("Deviation"), "mm"),
    "swing": Figure(mark("Swing"), "deg"),
}


def common_figures(mechanism: Mechanism) -> dict[str, Any]:
    first, last = mechanism.working
    figures = {"size": mechanism.size, "sweep": abs(last - first)}
    angle = None if mechanism.is_spatial else transmission(mechanism)
    return figures if angle is None else figures | {"transmission": angle}


def transmission(mechanism: Mechanism) -> float | None:
    """The smallest acute angle at any dyad's middle joint, or None where there is no dyad.

    It covers the whole turn of a crank, and the working range of a rocking driver.
    A four-bar driven by its coupler has the angle between its two pivoted links instead.
    """
    has_dyad, pins = bool(mechanism.motion([0.0]).transmission()), four_bar_pins(mechanism)
    if not has_dyad and pins is None:
        return None

    def worst(turns: NDArray[np.float64]) -> NDArray[np.float64]:
        motion = mechanism.motion(turns)
        if has_dyad:
            return -np.min(list(motion.transmission().values()), axis=0)
        o, a, b, c = map(motion.point, pins or ())
        return -np.degrees(np.arcsin(np.abs(np.sin(np.angle((a - o) / (b - c))))))

    return -peak(worst, mechanism.cycle if mechanism.turns_fully else mechanism.working)[1]


def peak(curve: Curve, span: tuple[float, float], steps: int = 361) -> tuple[float, float]:
    """Where on `span` the vectorised `curve` is greatest, and its value, between samples too."""
    x = np.linspace(min(span), max(span), steps)
    y = curve(x)
    padded = np.concatenate([[-np.inf], y, [-np.inf]])
    tops = np.flatnonzero((y >= padded[:-2]) & (y >= padded[2:]))
    tops = tops[np.argsort(-y[tops])[:16]]
    centres, reach = x[tops], x[1] - x[0]
    for _ in range(3):
        grid = np.clip(centres[:, None] + reach * np.linspace(-1, 1, 33), x[0], x[-1])
        values = curve(grid.ravel()).reshape(grid.shape)
        centres, reach = grid[np.arange(len(grid)), values.argmax(axis=1)], reach / 16
    best = values.max(axis=1).argmax()
    return float(centres[best]), float(values[best].max())


def extent(curve: Curve, span: tuple[float, float], steps: int = 361) -> tuple[float, float]:
    """The least and the greatest value of `curve` on `span`."""
    return -peak(lambda x: -curve(x), span, steps)[1], peak(curve, span, steps)[1]
