"""Ten linkages in one document"""

from typing import Any

import numpy as np

from .rows import Row, timed

NEEDS_FREECAD = "headless"


def run() -> list[Row]:
    _costs(1)  # so that no imports are timed
    return ten_against_one(rounds=7)


def six_bar_in(document: Any) -> Any:
    from LinkageWorkbench import add_design
    from solvers import Design
    from tests.support.buildable import six_bar

    return add_design(document, Design(six_bar()))


def ten_against_one(rounds: int) -> list[Row]:
    one, ten = np.median([(_costs(1), _costs(10)) for _ in range(rounds)], axis=0)
    return [
        Row(
            f"Ten six-bars in one document: {what}",
            f"{many:.2g} s, {many / single:.1f} times one",
            "10 times",
            many <= 10 * single,
        )
        for what, single, many in zip(
            ("building", "editing each", "recomputing every object"), one, ten, strict=True
        )
    ]


def _costs(count: int) -> list[float]:
    import FreeCAD

    document = FreeCAD.newDocument()
    linkages, building = timed(lambda: [six_bar_in(document) for _ in range(count)])

    def edit() -> None:
        for obj in linkages:
            obj.Thickness = 5
            document.recompute()

    editing = timed(edit)[1]
    for obj in document.Objects:
        obj.touch()
    recomputing = timed(document.recompute)[1]
    FreeCAD.closeDocument(document.Name)
    return [building, editing, recomputing]
