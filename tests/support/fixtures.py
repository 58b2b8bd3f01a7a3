"""Fixtures for every test that runs inside FreeCAD."""

import FreeCAD
import pytest


@pytest.fixture
def document():
    before = set(FreeCAD.listDocuments())
    document = FreeCAD.newDocument("Test")
    document.UndoMode = 1
    yield document
    for name in set(FreeCAD.listDocuments()) - before:
        FreeCAD.closeDocument(name)
