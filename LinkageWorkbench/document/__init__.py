"""FreeCAD objects: parameters, bodies, assembly and animation. No Qt widgets."""
