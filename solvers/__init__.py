"""Linkage synthesis and analysis on numpy and scipy. Millimetres and degrees throughout.

The names in `__all__` are the public surface; the modules beneath are private.
"""

from importlib import import_module
from typing import Any

# Each name loads on first use, so that starting FreeCAD costs no scipy import.
_HOMES = {
    "AssemblyError": "errors",
    "Cancelled": "errors",
    "InputError": "errors",
    "LinkageError": "errors",
    "UnreachableError": "errors",
    "Design": "design",
    "Driver": "mechanism",
    "Mechanism": "mechanism",
    "Pair": "mechanism",
    "Slide": "mechanism",
    "load": "mechanism_file",
    "save": "mechanism_file",
    "four_bar": "four_bar_mechanism",
    "straight_line": "synthesis.line",
    "circular_arc": "synthesis.arc",
    "cognates": "synthesis.cognates",
    "special_points": "synthesis.special_points",
    "dwell": "synthesis.dwell",
    "function_generator": "synthesis.function",
    "quick_return": "synthesis.quick_return",
    "gear_flanks": "synthesis.gear_flanks",
    "path_generator": "synthesis.path",
    "motion_generator": "synthesis.poses",
    "rcrs": "synthesis.rcrs",
    "catalogue_designs": "catalogue.designs",
    "analyse": "analysis.report",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted(__all__)
