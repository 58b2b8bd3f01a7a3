"""Drive FreeCAD's real window by mouse and keys."""

import importlib
import os
import time
from pathlib import Path

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtWidgets

from LinkageWorkbench.gui.panels import Panel

QTest = importlib.import_module(f"{QtCore.QObject.__module__.split('.')[0]}.QtTest").QTest
LEFT = QtCore.Qt.LeftButton


def window():
    return FreeCADGui.getMainWindow()


def settle(seconds=0.05):
    loop = QtCore.QEventLoop()
    QtCore.QTimer.singleShot(int(1000 * seconds), loop.quit)
    (getattr(loop, "exec", None) or loop.exec_)()
    QtCore.QCoreApplication.sendPostedEvents(None, QtCore.QEvent.DeferredDelete)


def wait_until(condition, seconds=120):
    """The limit only ends a hang; it measures nothing."""
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, "gave up waiting"
        settle(0.02)
    return result


def click(widget, at=None):
    assert widget.isVisible() and widget.isEnabled()
    QTest.mouseClick(widget, LEFT, QtCore.Qt.NoModifier, at or widget.rect().center())
    settle()


def type_into(widget, text):
    widget.setFocus()
    QTest.keyClick(widget, QtCore.Qt.Key_A, QtCore.Qt.ControlModifier)
    QTest.keyClick(widget, QtCore.Qt.Key_Delete)
    QTest.keyClicks(widget, text)


def press_tool(name):
    """Click the toolbar button of the command Linkage_<name>."""
    action = FreeCADGui.Command.get(f"Linkage_{name}").getAction()[0]
    FreeCADGui.Command.update()
    wait_until(action.isEnabled, 10)
    buttons = window().findChildren(QtWidgets.QToolButton)
    click(next(b for b in buttons if b.defaultAction() == action and b.isVisible()))


def press_dialog_button(which=QtWidgets.QDialogButtonBox.Ok):
    boxes = window().findChildren(QtWidgets.QDialogButtonBox)
    click(next(box.button(which) for box in boxes if box.isVisible() and box.button(which)))


def found(panel=None):
    """The open task panel, once its search has ended."""
    panel = panel or Panel.current
    wait_until(lambda: not panel.busy and panel.results.study.job is None)
    return panel


def open_tab(holder, title):
    tabs = getattr(holder, "tabs", holder)
    index = [tabs.tabText(i) for i in range(tabs.count())].index(title)
    click(tabs.tabBar(), tabs.tabBar().tabRect(index).center())


def report_view():
    return window().findChild(QtWidgets.QTextEdit, "Report view")


def screenshot(name):
    """Saved only when LINKAGE_SCREENSHOTS names a folder."""
    if folder := os.environ.get("LINKAGE_SCREENSHOTS"):
        settle(0.4)
        Path(folder).mkdir(parents=True, exist_ok=True)
        picture = QtWidgets.QApplication.primaryScreen().grabWindow(window().winId())
        picture.save(f"{folder}/{name}-{'.'.join(FreeCAD.Version()[:2])}.png")


def edit_property(obj, label, text):
    """Type into the property editor's row `label`, and press Enter."""
    FreeCADGui.Selection.clearSelection()
    FreeCADGui.Selection.addSelection(obj)
    editors = window().findChildren(QtWidgets.QTreeView, "propertyEditorData")
    editor = wait_until(lambda: next((e for e in editors if e.isVisible()), None), 10)
    model, anywhere = editor.model(), QtCore.Qt.MatchExactly | QtCore.Qt.MatchRecursive
    rows = wait_until(
        lambda: model.match(model.index(0, 0), QtCore.Qt.DisplayRole, label, 1, anywhere), 10
    )
    cell = rows[0].siblingAtColumn(1)
    editor.scrollTo(cell)
    click(editor.viewport(), editor.visualRect(cell).center())
    field = wait_until(lambda: editor.indexWidget(cell), 10)
    field = field.findChild(QtWidgets.QLineEdit) or field
    type_into(field, text)
    QTest.keyClick(field, QtCore.Qt.Key_Return)
    settle()
