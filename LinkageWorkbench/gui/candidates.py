"""The designs found: a sortable table with thumbnails, and a plot of size against accuracy."""

from __future__ import annotations

import html
import math
from dataclasses import dataclass
from typing import Any

from PySide import QtCore, QtGui, QtWidgets

from solvers.design import Design
from solvers.messages import tr

from ..tasks.model import Task
from ..tasks.wording import figure_label, figure_text
from .skeleton import Skeleton
from .sketching import thumbnail
from .theme import BLUE, GREY, ORANGE, length_unit, text_colour

_THUMBNAIL = (60, 44)
_INDEX, _KEY = QtCore.Qt.UserRole, QtCore.Qt.UserRole + 1


@dataclass(frozen=True, eq=False)
class Candidate:
    design: Design
    skeleton: Skeleton
    picture: Any

    @staticmethod
    def of(design: Design) -> Candidate:
        """Slow enough to belong on the search's thread."""
        skeleton = Skeleton.of(design)
        return Candidate(design, skeleton, thumbnail(skeleton, *_THUMBNAIL))


class CandidateTable(QtWidgets.QTableView):
    """`chosen` gives the index of a candidate in the order found, however the rows are sorted."""

    chosen = QtCore.Signal(int)

    def __init__(self, task: Task) -> None:
        super().__init__()
        self._task = task
        self._items = QtGui.QStandardItemModel(self)
        self._items.setSortRole(_KEY)
        self.setModel(self._items)
        self.setIconSize(QtCore.QSize(*_THUMBNAIL))
        self.setSelectionBehavior(QtWidgets.QAbstractItemView.SelectRows)
        self.setSelectionMode(QtWidgets.QAbstractItemView.SingleSelection)
        self.setEditTriggers(QtWidgets.QAbstractItemView.NoEditTriggers)
        self.setHorizontalScrollMode(QtWidgets.QAbstractItemView.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(_THUMBNAIL[1] + 2)
        self.horizontalHeader().setHighlightSections(False)
        self.setSortingEnabled(True)
        self.selectionModel().currentRowChanged.connect(self._on_row)

    def set_candidates(self, candidates: list[Candidate]) -> None:
        designs, unit = [candidate.design for candidate in candidates], length_unit()
        labels = {
            name: figure_label(design, name)
            for name in self._task.columns
            for design in designs
            if name in design.figures
        }
        self._items.clear()
        self._items.setHorizontalHeaderLabels([tr("Rank"), *labels.values(), tr("Design")])
        for index, candidate in enumerate(candidates):
            design = candidate.design
            cells = [(str(index + 1), index)]
            cells += [(figure_text(design, name, unit), _key(design, name)) for name in labels]
            cells.append((design.mechanism.name, design.mechanism.name))
            row = [QtGui.QStandardItem(text) for text, _ in cells]
            for item, (_, key) in zip(row, cells, strict=True):
                item.setData(index, _INDEX)
                item.setData(key, _KEY)
                item.setToolTip(f"<qt>{html.escape(design.mechanism.name)}</qt>")
            row[0].setIcon(QtGui.QIcon(QtGui.QPixmap.fromImage(candidate.picture)))
            self._items.appendRow(row)
        self.sortByColumn(0, QtCore.Qt.AscendingOrder)
        self.resizeColumnsToContents()

    def choose(self, index: int) -> None:
        for row in range(self._items.rowCount()):
            if self._items.item(row).data(_INDEX) == index:
                self.selectRow(row)

    def _on_row(self, current: Any, previous: Any) -> None:
        if current.isValid():
            self.chosen.emit(current.data(_INDEX))


def _key(design: Design, name: str) -> float:
    value = design.figures.get(name)
    return float(value) if isinstance(value, int | float) else math.inf


class TradeOffPlot(QtWidgets.QWidget):
    """Each design as a numbered dot: size to the right, and error upwards on a log scale."""

    chosen = QtCore.Signal(int)

    def __init__(self, task: Task) -> None:
        super().__init__()
        self._figure = task.accuracy or "transmission"
        self._logarithmic = task.accuracy is not None
        self._designs: dict[int, Design] = {}
        self._current = -1

    def set_candidates(self, candidates: list[Candidate]) -> None:
        self._designs = {
            index: candidate.design
            for index, candidate in enumerate(candidates)
            if math.isfinite(_key(candidate.design, self._figure) + _key(candidate.design, "size"))
        }
        self.update()

    def choose(self, index: int) -> None:
        self._current = index
        self.update()

    def dots(self) -> dict[int, Any]:
        """Where each design's dot is in the widget."""
        inner = self._frame().adjusted(14, 14, -22, -10)
        xs = _shares({i: _key(design, "size") for i, design in self._designs.items()})
        ys = {i: _key(design, self._figure) for i, design in self._designs.items()}
        ys = _shares(
            {i: math.log(max(y, 1e-15)) for i, y in ys.items()} if self._logarithmic else ys
        )
        return {
            i: QtCore.QPointF(
                inner.left() + xs[i] * inner.width(), inner.bottom() - ys[i] * inner.height()
            )
            for i in xs
        }

    def paintEvent(self, event: Any) -> None:
        if not self._designs:
            return
        painter, frame, dots = QtGui.QPainter(self), self._frame(), self.dots()
        painter.setRenderHint(QtGui.QPainter.Antialiasing)
        painter.setPen(QtGui.QColor(GREY))
        painter.drawRect(frame)
        painter.setPen(text_colour(self))
        self._label_axes(painter, frame, dots)
        for index in sorted(dots, key=lambda index: index == self._current):
            painter.setBrush(QtGui.QColor(ORANGE if index == self._current else BLUE))
            painter.drawEllipse(dots[index], 5.0, 5.0)
            painter.drawText(dots[index] + QtCore.QPointF(7, -3), str(index + 1))
        painter.end()

    def mousePressEvent(self, event: Any) -> None:
        at = event.position() if hasattr(event, "position") else event.localPos()
        distance = {index: (dot - at).manhattanLength() for index, dot in self.dots().items()}
        if distance and min(distance.values()) < 30:
            self.chosen.emit(min(distance, key=distance.__getitem__))

    def _frame(self) -> Any:
        metrics = self.fontMetrics()
        left = metrics.horizontalAdvance("0.0001234 mm") + 8
        return QtCore.QRectF(self.rect()).adjusted(
            left, metrics.height() + 4, -6, -metrics.height() - 6
        )

    def _label_axes(self, painter: Any, frame: Any, dots: dict[int, Any]) -> None:
        """The ticks are the extreme designs' own figures."""
        line, unit, some = self.fontMetrics().height(), length_unit(), self._designs[min(dots)]
        painter.drawText(QtCore.QPointF(4, line), figure_label(some, self._figure))
        below = QtCore.QRectF(frame.left(), frame.bottom() + 2, frame.width(), line)
        painter.drawText(below, QtCore.Qt.AlignHCenter, figure_label(some, "size"))
        for extreme, side in ((min, QtCore.Qt.AlignLeft), (max, QtCore.Qt.AlignRight)):
            index = extreme(dots, key=lambda index: dots[index].x())
            painter.drawText(below, side, figure_text(self._designs[index], "size", unit))
            index = extreme(dots, key=lambda index: dots[index].y())
            beside = QtCore.QRectF(0, dots[index].y() - line / 2, frame.left() - 4, line)
            text = figure_text(self._designs[index], self._figure, unit)
            painter.drawText(beside, QtCore.Qt.AlignRight, text)


def _shares(values: dict[int, float]) -> dict[int, float]:
    low, high = min(values.values(), default=0.0), max(values.values(), default=0.0)
    if high - low <= 1e-4 * abs(high):
        return dict.fromkeys(values, 0.5)
    return {index: (value - low) / (high - low) for index, value in values.items()}
