"""Overlays that must be told apart in the 3D view: each has its own colour, and its name."""

from typing import Any

import numpy as np
from pivy import coin

from solvers.analysis.pictures import Overlay

from .theme import rgb

_COLOURS = ("#ffd54a", "#5fe0f0", "#ff9ad5", "#c6f06a", "#ffb070", "#ffffff")
_SHADOW = "#20242c"


def draw_constructions(layer: Any, overlays: list[Overlay]) -> None:
    """Light on a dark edge, so that they show on any background."""
    groups: dict[str, list[Overlay]] = {}
    for overlay in overlays:
        groups.setdefault(overlay.label, []).append(overlay)
    taken: list[Any] = []
    for index, (label, pieces) in enumerate(sorted(groups.items(), key=_dots_first)):
        dots = pieces[0].dots
        colour = _COLOURS[-1] if dots else _COLOURS[index % (len(_COLOURS) - 1)]
        for piece in pieces:
            layer.add(piece.points, _SHADOW, 11 if dots else 2.5, dots)
            layer.add(piece.points, colour, 7 if dots else 1.2, dots)
        points = np.concatenate([piece.points for piece in pieces])
        # A curve is named where it is farthest from the names so far.
        room = np.linalg.norm(points[:, None] - np.array(taken or [points[0]]), axis=2).min(axis=1)
        taken.append(points[room.argmax()])
        _write(layer, label, taken[-1], colour, index if dots else 0)


def _dots_first(group: tuple[str, list[Overlay]]) -> bool:
    return not group[1][0].dots


def _write(layer: Any, label: str, at: Any, colour: str, rank: int) -> None:
    """Names of dots go right and left by turns, as special points often lie close together."""
    group, shift, paint = coin.SoSeparator(), coin.SoTranslation(), coin.SoBaseColor()
    font, text = coin.SoFont(), coin.SoText2()
    shift.translation.setValue(*at.tolist())
    paint.rgb, font.size = rgb(colour), 13
    text.string = f"  {label}  "
    text.justification = coin.SoText2.RIGHT if rank % 2 else coin.SoText2.LEFT
    for node in (shift, paint, font, text):
        group.addChild(node)
    layer.root.addChild(group)
