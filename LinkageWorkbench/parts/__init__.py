"""From a mechanism to a kit of parts: outlines, layers, pins and fits. No FreeCAD."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from solvers.errors import InputError
from solvers.messages import shown, tr

from ..tasks.model import check_values
from .options import OPTIONS

if TYPE_CHECKING:
    from solvers.mechanism import Mechanism

    from .kit import Kit

__all__ = ["OPTIONS", "make_kit"]


def make_kit(mechanism: Mechanism, options: Mapping[str, Any] | None = None) -> Kit:
    """The parts that build `mechanism`. `options` are named in `OPTIONS`; lengths in mm.

    Where no arrangement avoids a collision, the kit is the best found, and says what meets.
    """
    if not isinstance(options, Mapping | None):
        raise InputError(
            tr("The options must be given by name, not {value}.", value=shown(options))
        )
    values = check_values(OPTIONS, options or {})
    if mechanism.is_spatial:
        from .spatial import spatial_kit

        return spatial_kit(mechanism, values)
    from .planar import planar_kit

    return planar_kit(mechanism, values)
