"""A guide whose tracer runs along a straight line."""

from typing import Any

from ...mechanism import Mechanism
from ...messages import mark, tr
from ..figures import Figure
from ..guidance import Guidance
from ..pictures import Overlay, Plot

FIGURES = {
    "speed_error": Figure(mark("Speed error"), "share"),
    "play_gain": Figure(mark("Play gain")),
}


def figures(mechanism: Mechanism) -> dict[str, Any]:
    guidance = Guidance(mechanism, curved=False)
    return {"stroke": guidance.last - guidance.first} | guidance.figures()


def overlays(mechanism: Mechanism) -> list[Overlay]:
    return Guidance(mechanism, curved=False).overlays(tr("Best line"))


def plots(mechanism: Mechanism) -> list[Plot]:
    return Guidance(mechanism, curved=False).plots()
