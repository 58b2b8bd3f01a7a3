"""One of several plots, with a cursor that follows the animation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide import QtCore, QtGui, QtWidgets

from solvers.errors import LinkageError
from solvers.messages import tr

from ..plotting import CURVE_COLOURS, draw_plot, new_figure, quiet_fonts, save_plot

if TYPE_CHECKING:
    from solvers.analysis.pictures import Plot

FONT_SIZE = 8
SAVE_FILTERS = {"PNG (*.png)": ".png", "SVG (*.svg)": ".svg", "CSV (*.csv)": ".csv"}


class PlotCanvas(QtWidgets.QWidget):
    """matplotlib draws the plot once, off screen; only the cursor is painted for each frame."""

    picked = QtCore.Signal(float)

    def __init__(self, parent: Any = None) -> None:
        super().__init__(parent)
        self.plot: Plot | None = None
        self.cursor_turn: float | None = None
        self._picture: Any = None
        self._drawn_for: Any = None
        self._frame = QtCore.QRectF()
        self._limits = (0.0, 1.0, 0.0, 1.0)
        self.setMinimumSize(200, 170)
        self.setSizePolicy(QtWidgets.QSizePolicy.Expanding, QtWidgets.QSizePolicy.Expanding)

    def sizeHint(self) -> Any:
        return QtCore.QSize(300, 190)

    def set_plot(self, plot: Plot | None) -> None:
        self.plot, self._drawn_for = plot, None
        follows = plot is not None and plot.over_turns
        self.setCursor(QtCore.Qt.CrossCursor if follows else QtCore.Qt.ArrowCursor)
        self.update()

    def cursor_x(self) -> float | None:
        """The cursor's turn, brought into the plot by whole turns if need be."""
        if self.plot is None or self.cursor_turn is None or not self.plot.over_turns:
            return None
        low, high, turn = float(np.min(self.plot.x)), float(np.max(self.plot.x)), self.cursor_turn
        if not low - 1e-6 <= turn <= high + 1e-6:
            turn = low + (turn - low) % (360 * max(1, round((high - low) / 360)))
        return turn if turn <= high + 1e-6 else None

    def cursor_values(self) -> dict[str, float]:
        """Each curve's value under the cursor."""
        x = self.cursor_x()
        if x is None or self.plot is None:
            return {}
        order = np.argsort(self.plot.x)
        return {
            name: float(np.interp(x, np.take(self.plot.x, order), np.take(y, order)))
            for name, y in self.plot.curves.items()
        }

    def pixel(self, x: float, y: float) -> Any:
        """Where the plot's point x, y is in the widget."""
        left, right, bottom, top = self._limits
        return QtCore.QPointF(
            self._frame.left() + (x - left) / (right - left) * self._frame.width(),
            self._frame.top() + (top - y) / (top - bottom) * self._frame.height(),
        )

    def paintEvent(self, event: Any) -> None:
        if self.plot is None:
            return
        colour = self.palette().color(QtGui.QPalette.WindowText)
        painter = QtGui.QPainter(self)
        try:
            self._render(self.plot, colour.name())
            painter.drawImage(0, 0, self._picture)
            self._paint_cursor(painter, colour)
        except LinkageError as error:
            painter.drawText(self.rect(), QtCore.Qt.TextWordWrap, str(error))
        finally:
            painter.end()

    def mousePressEvent(self, event: Any) -> None:
        if self.plot is None or not self.plot.over_turns or self._frame.isEmpty():
            return
        at = event.position() if hasattr(event, "position") else event.pos()
        left, right = self._limits[:2]
        x = left + (at.x() - self._frame.left()) / self._frame.width() * (right - left)
        self.picked.emit(float(np.clip(x, np.min(self.plot.x), np.max(self.plot.x))))

    def mouseMoveEvent(self, event: Any) -> None:
        if event.buttons():
            self.mousePressEvent(event)

    def _render(self, plot: Plot, colour: str) -> None:
        ratio = self.devicePixelRatioF()
        wanted = (self.width(), self.height(), ratio, colour)
        if wanted == self._drawn_for:
            return
        figure = new_figure(
            figsize=(self.width() / 96, self.height() / 96), dpi=96 * ratio, facecolor="none"
        )
        from matplotlib.backends.backend_agg import FigureCanvasAgg

        axes = figure.add_subplot()
        draw_plot(axes, plot, colour, font_size=FONT_SIZE, title=False)
        with quiet_fonts():
            pixels, (width, height) = FigureCanvasAgg(figure).print_to_buffer()
        self._picture = QtGui.QImage(pixels, width, height, QtGui.QImage.Format_RGBA8888).copy()
        self._picture.setDevicePixelRatio(ratio)
        box = axes.bbox
        self._frame = QtCore.QRectF(
            box.x0 / ratio, (height - box.y1) / ratio, box.width / ratio, box.height / ratio
        )
        self._limits, self._drawn_for = (*axes.get_xlim(), *axes.get_ylim()), wanted

    def _paint_cursor(self, painter: Any, colour: Any) -> None:
        x = self.cursor_x()
        if x is None:
            return
        painter.setRenderHint(QtGui.QPainter.Antialiasing)
        painter.setPen(QtGui.QPen(colour, 1))
        painter.drawLine(self.pixel(x, self._limits[2]), self.pixel(x, self._limits[3]))
        for index, value in enumerate(self.cursor_values().values()):
            if np.isfinite(value):
                painter.setBrush(QtGui.QColor(CURVE_COLOURS[index % len(CURVE_COLOURS)]))
                painter.drawEllipse(self.pixel(x, value), 3.0, 3.0)


class PlotView(QtWidgets.QWidget):
    """A chooser, the chosen plot and its values at the cursor. `picked` gives a clicked turn."""

    picked = QtCore.Signal(float)

    def __init__(self, parent: Any = None) -> None:
        super().__init__(parent)
        self.plots: list[Plot] = []
        self.chooser = QtWidgets.QComboBox()
        self.chooser.setSizePolicy(QtWidgets.QSizePolicy.Ignored, QtWidgets.QSizePolicy.Fixed)
        self.chooser.setMaxVisibleItems(20)
        self.save_button = QtWidgets.QToolButton()
        self.save_button.setText(tr("Save…"))
        self.save_button.setToolTip(tr("Save this plot as PNG, SVG or CSV"))
        self.canvas = PlotCanvas()
        self.readout = QtWidgets.QLabel()
        self.readout.setTextFormat(QtCore.Qt.PlainText)
        self.readout.setSizePolicy(QtWidgets.QSizePolicy.Ignored, QtWidgets.QSizePolicy.Fixed)
        layout = QtWidgets.QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.setColumnStretch(0, 1)
        layout.addWidget(self.chooser, 0, 0)
        layout.addWidget(self.save_button, 0, 1)
        layout.addWidget(self.canvas, 1, 0, 1, 2)
        layout.addWidget(self.readout, 2, 0, 1, 2)
        self.chooser.currentIndexChanged.connect(self._show)
        self.save_button.clicked.connect(self._ask_to_save)
        self.canvas.picked.connect(self._pick)
        self.set_plots([])

    @property
    def plot(self) -> Plot | None:
        return self.canvas.plot

    def set_plots(self, plots: Sequence[Plot]) -> None:
        """Offer `plots`, staying on the title that is shown if they have it."""
        self.plots, before = list(plots), self.chooser.currentText()
        self.chooser.blockSignals(True)
        self.chooser.clear()
        self.chooser.addItems([plot.title for plot in self.plots])
        self.chooser.setCurrentIndex(max(self.chooser.findText(before), 0))
        self.chooser.blockSignals(False)
        self.save_button.setEnabled(bool(self.plots))
        self._show(self.chooser.currentIndex())

    def set_cursor(self, turn: float | None) -> None:
        """Mark the driver's `turn`, in degrees. It does not draw the plot again."""
        self.canvas.cursor_turn = turn
        self.canvas.update()
        values = self.canvas.cursor_values()
        shown = [f"{name} {value:.4g}" for name, value in values.items() if np.isfinite(value)]
        self.readout.setText(
            f"{self.canvas.cursor_x():.1f}°:  {',  '.join(shown)}" if shown else ""
        )

    def _show(self, index: int) -> None:
        self.canvas.set_plot(self.plots[index] if 0 <= index < len(self.plots) else None)
        self.set_cursor(self.canvas.cursor_turn)

    def _pick(self, turn: float) -> None:
        self.set_cursor(turn)
        self.picked.emit(turn)

    def _ask_to_save(self) -> None:
        name = ask_for_file(self, tr("Save the plot"), "plot", SAVE_FILTERS)
        if name and self.plot is not None:
            try:
                save_plot(self.plot, name)
            except LinkageError as error:
                self.readout.setText(str(error))
                self.readout.setToolTip(str(error))
            else:
                self.readout.setText(tr("Saved {path}", path=name))


def ask_for_file(parent: Any, title: str, name: str, filters: dict[str, str]) -> str:
    """The file that the user wants written, or "". `filters` gives each filter's ending."""
    dialog = QtWidgets.QFileDialog(parent, title)
    dialog.setAcceptMode(QtWidgets.QFileDialog.AcceptSave)
    dialog.setNameFilters(list(filters))
    dialog.setDefaultSuffix(next(iter(filters.values())))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    dialog.selectFile(name)
    accepted = dialog.exec() if hasattr(dialog, "exec") else dialog.exec_()
    chosen = dialog.selectedFiles()[0] if accepted else ""
    dialog.deleteLater()
    return chosen
