"""Hold the 3D views still while a document with linkages recomputes.

FreeCAD otherwise redraws the whole scene at each tick of its progress bar. That shows half-built
linkages, and makes the cost of a recompute grow as the square of their number.
"""

from contextlib import suppress
from typing import Any

import FreeCADGui
from PySide import QtCore

from .selection import linkages_in


class StillViews:
    """A document observer."""

    def __init__(self) -> None:
        self._held: list[tuple[Any, Any]] = []
        # A recompute that breaks off never reports its end.
        self._watch = QtCore.QTimer()
        self._watch.timeout.connect(self._release_if_ended)

    def slotBeforeRecomputeDocument(self, document: Any) -> None:
        if not linkages_in(document):
            return
        for view in FreeCADGui.getDocument(document.Name).mdiViewsOfType("Gui::View3DInventor"):
            if (widget := view.graphicsView()).updatesEnabled():
                widget.setUpdatesEnabled(False)
                self._held.append((document, widget))
        self._watch.start(200)

    def slotRecomputedDocument(self, document: Any) -> None:
        self._watch.stop()
        while self._held:
            with suppress(RuntimeError):  # the view was closed meanwhile
                self._held.pop()[1].setUpdatesEnabled(True)

    def _release_if_ended(self) -> None:
        with suppress(ReferenceError):
            if any(document.Recomputing for document, _ in self._held):
                return
        self.slotRecomputedDocument(None)
