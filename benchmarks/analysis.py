"""Analysis, and reading a sketch"""

import cmath
from contextlib import suppress
from itertools import pairwise

from LinkageWorkbench.export.analysis import report
from LinkageWorkbench.parts import make_kit
from solvers import Design, InputError, four_bar
from solvers.sketches.drawing import Drawing, Line
from solvers.sketches.reading import read_drawing

from .rows import Row, timed


def _polygon(sides: int) -> None:
    corners = [cmath.rect(100, 2 * cmath.pi * k / sides) for k in range(sides + 1)]
    lines = tuple(Line(number, *ends) for number, ends in enumerate(pairwise(corners), 1))
    with suppress(InputError):
        read_drawing(Drawing(lines=lines))


def run() -> list[Row]:
    design = Design(four_bar(ground=100, crank=30, coupler=90, rocker=70, tracer=(45, 40)))
    kit = make_kit(design.mechanism)
    report(design, kit=kit)  # the first call pays for the imports
    cases = {
        "A four-bar's report with real masses, 720 steps": lambda: report(design, kit=kit).plots,
        "Finding the loose lines in a sketch of 64 links": lambda: _polygon(64),
        "Refusing a sketch of 65 links": lambda: _polygon(65),
        "Refusing a sketch of 384 links": lambda: _polygon(384),
    }
    return [Row(case, f"{1000 * timed(work)[1]:.0f} ms") for case, work in cases.items()]
