"""Answer the real file dialog, and read back what was saved."""

import csv

import numpy as np
from PySide import QtCore, QtWidgets

from . import clicking


def save_as(button, path, name_filter=None):
    """Click `button`, and give `path` to the dialog that it opens."""
    answered = []

    def answer():
        dialog = QtWidgets.QApplication.activeModalWidget()
        if isinstance(dialog, QtWidgets.QFileDialog):
            timer.stop()
            if name_filter:
                types = dialog.findChild(QtWidgets.QComboBox, "fileTypeCombo")
                clicking.QTest.keyClicks(types, name_filter)
            dialog.findChild(QtWidgets.QLineEdit, "fileNameEdit").setText(str(path))
            answered.append(path)
            dialog.accept()

    timer = QtCore.QTimer()
    timer.timeout.connect(answer)
    timer.start(20)
    clicking.click(button)
    timer.stop()
    assert answered


def columns_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        headings, *rows = csv.reader(file)
    return dict(zip(headings, np.array(rows, float).T, strict=True))
