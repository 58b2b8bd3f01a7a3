"""The Linkage workbench: tasks, parts, FreeCAD documents, exports, panels and the command line.

The names in `__all__` are the public surface; the modules beneath are private.
"""

from importlib import import_module
from typing import Any

# Each name loads on first use: those from `document` need FreeCAD, and the others do not.
_HOMES = {
    "add_linkage": "document.adding",
    "create_linkage": "document.linkage",
    "design_of": "document.linkage",
    "export_design": "export",
    "export_linkage": "export",
    "make_kit": "parts",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)
