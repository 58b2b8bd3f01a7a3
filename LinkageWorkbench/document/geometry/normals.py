"""The directions of a guided plane, from flat faces, datum planes or sketches."""

from typing import Any

import FreeCAD
import Part

from solvers.errors import InputError
from solvers.messages import mark, tr

from ...tasks.model import Values
from . import Reading, References, global_placement, global_shapes

PROMPT = mark("Select three to five flat faces, datum planes or sketches, in order.")
_Z = FreeCAD.Vector(0, 0, 1)
_PLANES = ("App::Plane", "PartDesign::Plane", "Part::Part2DObject")


def read(references: References, values: Values) -> Reading:
    """The normals are in the model's own axes, so the crank turns about the model's y axis."""
    normals = [
        _normal(obj, element)
        for obj, elements in references
        for element in [name for name in elements if name] or [""]
    ]
    if not 3 <= len(normals) <= 5:
        raise InputError(tr(PROMPT))
    return Reading({"normals": [[round(value, 12) + 0.0 for value in n] for n in normals]})


def _normal(obj: Any, element: str) -> Any:
    if any(obj.isDerivedFrom(kind) for kind in _PLANES):
        return global_placement(obj).Rotation.multVec(_Z)
    faces = global_shapes([(obj, (element,))])[0].Faces
    # An imported face may be flat without being stored as a plane.
    if len(faces) != 1 or not (isinstance(faces[0].Surface, Part.Plane) or faces[0].findPlane()):
        name = f"{obj.Label} {element}".strip()
        raise InputError(tr("{name} is not one flat face, so it has no normal.", name=name))
    u_low, u_high, v_low, v_high = faces[0].ParameterRange
    return faces[0].normalAt((u_low + u_high) / 2, (v_low + v_high) / 2)
