"""The names of a mechanism's points, shown beside them in the 3D view."""

from collections.abc import Collection
from typing import Any

from pivy import coin

from solvers.mechanism import Mechanism

from .scene import Layer
from .theme import RED, rgb

_INK, _PAPER = "#15181c", "#ffffff"


class NameTags:
    def __init__(self, document: Any) -> None:
        self.layer = Layer(document)
        self._mechanism: Mechanism | None = None
        self.places: dict[str, Any] = {}

    def show(self, mechanism: Mechanism, warned: Collection[str] = ()) -> None:
        """Tag every point, in red if it is among `warned`."""
        self.layer.clear()
        self._mechanism, self.places = mechanism, {}
        for name in mechanism.points:
            tag, self.places[name] = coin.SoSeparator(), coin.SoTranslation()
            label = coin.SoType.fromName("SoFrameLabel").createInstance()
            label.getField("string").setValue(name)
            label.getField("size").setValue(9)
            label.getField("textColor").setValue(*rgb(_PAPER if name in warned else _INK))
            label.getField("backgroundColor").setValue(*rgb(RED if name in warned else _PAPER))
            tag.addChild(self.places[name])
            tag.addChild(label)
            self.layer.root.addChild(tag)

    def move(self, turn: float, placement: Any) -> None:
        """Follow the driver's `turn`, with the mechanism at the global `placement`."""
        if (mechanism := self._mechanism) is None:
            return
        self.layer.place(placement)
        placed = mechanism.placements([turn])
        for name, place in self.places.items():
            matrix, stored = placed[mechanism.holders[name][0]][0], mechanism.points[name]
            place.translation.setValue(*(matrix[:3, : len(stored)] @ stored + matrix[:3, 3]))
