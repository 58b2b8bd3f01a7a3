"""What FreeCAD calls at start-up. Nothing here may import `solvers` before it is checked."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

import FreeCAD

ROOT = Path(__file__).resolve().parent.parent


def solvers_problem() -> str | None:
    """Addons share one module path, so another's `solvers` can hide ours."""
    spec = find_spec("solvers")
    places = [spec.origin, *(spec.submodule_search_locations or ())] if spec else []
    found = next((Path(place).resolve() for place in places if place), None)
    if found is not None and found.is_relative_to(ROOT / "solvers"):
        return None
    if found is None:
        text = FreeCAD.Qt.translate("Linkage", "The Linkage workbench lacks its folder {path}.")
        return text.format(path=ROOT / "solvers")
    other = found.parent.parent if found.name == "__init__.py" else found.parent
    text = FreeCAD.Qt.translate(
        "Linkage",
        'The Linkage workbench cannot start: "{addon}" also has a module named solvers ({path}). '
        "Disable one of the two.",
    )
    return text.format(addon=other.name, path=found)


def check_solvers() -> bool:
    if problem := solvers_problem():
        _complain_once(problem)
    return problem is None


@cache
def _complain_once(problem: str) -> None:
    FreeCAD.Console.PrintError(problem + "\n")


def add_workbench() -> None:
    if check_solvers():  # again: an addon that started after us may have moved ahead
        from .gui.workbench import register

        register()
