"""Sketches drawn as a user draws them."""

from itertools import combinations

import FreeCAD
import Part
import Sketcher

FOUR_BAR = [(0, 100), (0, 30j), (30j, 90 + 70j), (100, 90 + 70j)]
PLATE = [(30j, 35 + 90j), (35 + 90j, 90 + 70j)]


def vector(point):
    return FreeCAD.Vector(point.real, point.imag, 0)


def draw(parent, ends, construction=()):
    """A sketch of lines, with a coincident constraint wherever ends are equal."""
    add = parent.addObject if isinstance(parent, FreeCAD.Document) else parent.newObject
    sketch = add("Sketcher::SketchObject", "Sketch")
    for index, line in enumerate(ends):
        sketch.addGeometry(Part.LineSegment(*map(vector, line)), index in construction)
    vertices = [((i, end + 1), line[end]) for i, line in enumerate(ends) for end in (0, 1)]
    joined = set()
    for (first, here), (second, there) in combinations(vertices, 2):
        if here == there and second not in joined:
            sketch.addConstraint(Sketcher.Constraint("Coincident", *first, *second))
            joined.add(second)
    sketch.Document.recompute()
    return sketch


def element(sketch, *points):
    """The name of the vertex at one point, or of the edge between two."""
    kind, shapes = (
        ("Vertex", sketch.Shape.Vertexes) if len(points) == 1 else ("Edge", sketch.Shape.Edges)
    )
    wanted = [sketch.Placement.multVec(vector(point)) for point in points]
    for number, shape in enumerate(shapes, 1):
        if all(any(v.Point.isEqual(at, 1e-6) for v in shape.Vertexes) for at in wanted):
            return f"{kind}{number}"
    raise LookupError(points)
