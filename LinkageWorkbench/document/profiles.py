"""The outlines that a design gives besides its links, such as gear teeth, as sketches."""

import math
from typing import Any

import FreeCAD
import Part

from solvers.analysis.goals.gear_flank import profiles
from solvers.design import Design
from solvers.messages import tr

from .members import Roster


def update_sketches(roster: Roster, design: Design) -> list[Any]:
    """One closed sketch of true arcs for each profile. They follow the assembly, as curves do."""
    assembly, sketches = roster.members["assembly"], []
    for name, outline in profiles(design.mechanism).items():
        label = tr("Profile of {name}", name=name)
        sketch = roster.take(f"profile:{name}", "Sketcher::SketchObject", f"Profile_{name}", label)
        ends = zip(outline, [*outline[1:], outline[0]], strict=True)
        sketch.deleteAllGeometry()
        sketch.addGeometry([_edge(complex(*a[:2]), complex(*b[:2]), a[2]) for a, b in ends])
        sketch.Placement = assembly.Placement
        if sketch in roster.fresh or assembly in roster.fresh:
            sketch.setExpression("Placement", f"{assembly.Name}.Placement")
        sketches.append(sketch)
    return sketches


def _edge(start: complex, end: complex, bulge: float) -> Any:
    if not bulge:
        return Part.LineSegment(_vector(start), _vector(end))
    if bulge < 0:  # a sketch's arcs all run anticlockwise
        start, end, bulge = end, start, -bulge
    centre = (start + end) / 2 + 1j * (end - start) * (1 - bulge**2) / (4 * bulge)
    circle = Part.Circle(_vector(centre), FreeCAD.Vector(0, 0, 1), abs(start - centre))
    first = math.atan2((start - centre).imag, (start - centre).real)
    return Part.ArcOfCircle(circle, first, first + 4 * math.atan(bulge))


def _vector(z: complex) -> Any:
    return FreeCAD.Vector(z.real, z.imag, 0)
