"""Work that has to wait until FreeCAD's recompute has ended."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import FreeCAD


class _Queue:
    def __init__(self) -> None:
        self.actions: list[Callable[[], None]] = []

    def slotRecomputedDocument(self, document: Any) -> None:
        while self.actions:
            with suppress(ReferenceError):  # its object was deleted meanwhile
                self.actions.pop(0)()


@cache
def _queue() -> _Queue:
    observer = _Queue()
    FreeCAD.addDocumentObserver(observer)
    return observer


def after_recompute(action: Callable[[], None]) -> None:
    _queue().actions.append(action)
