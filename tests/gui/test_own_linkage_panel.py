"""The user's own linkage in the real window: from a sketch, from a file, and released."""

from pathlib import Path

import FreeCAD
import FreeCADGui
import pytest
import Sketcher
from pivy import coin

from LinkageWorkbench.document.linkage import design_of
from LinkageWorkbench.document.release import source_of
from LinkageWorkbench.gui.commands import edit_linkage
from tests.support.clicking import click, found, press_dialog_button, press_tool, screenshot
from tests.support.documents import path_error, reopen, solve_into, unwell
from tests.support.sketches import FOUR_BAR, PLATE, draw, element

SLIDER_CRANK = Path(__file__).parents[2] / "examples" / "data" / "slider-crank.json"


def select(sketch, *elements):
    FreeCADGui.ActiveDocument.ActiveView.fitAll()
    FreeCADGui.Selection.clearSelection()
    for name in elements or ("",):
        FreeCADGui.Selection.addSelection(sketch, name)


def places(obj, link):
    mechanism = design_of(obj).mechanism
    return sorted((mechanism.pose[point] for point in mechanism.links[link]), key=abs)


def test_roles_are_picked_in_any_order_and_the_linkage_follows_the_sketch(document, tmp_path):
    sketch = draw(document, FOUR_BAR + PLATE)
    rocker = sketch.addConstraint(Sketcher.Constraint("Distance", 3, abs(-10 + 70j)))
    frame = sketch.addConstraint(Sketcher.Constraint("DistanceX", 0, 1, 0, 2, 100))
    for rule in (("Horizontal", 0), ("Coincident", 0, 1, -1, 1)):
        sketch.addConstraint(Sketcher.Constraint(*rule))
    document.recompute()
    press_tool("Analyse")
    panel = found()
    for role, at in (("driver", (100, 90 + 70j)), ("tracer", (30j,)), ("frame", (0, 100))):
        select(sketch, element(sketch, *at))
        click(panel.buttons[role])
        assert found().results.current, panel.message.text()
    screenshot("own-sketch")
    press_dialog_button()
    mechanism = design_of(document.Linkage).mechanism
    assert places(document.Linkage, mechanism.driver.link) == pytest.approx([100, 90 + 70j])
    assert mechanism.pose[mechanism.tracer] == pytest.approx(30j)

    document = reopen(document, tmp_path)
    obj = document.Linkage
    document.Sketch.setDatum(frame, 104)
    document.Sketch.setDatum(rocker, 75)
    document.recompute()
    first, second = places(obj, design_of(obj).mechanism.driver.link)
    assert abs(first - second) == pytest.approx(75)
    assert places(obj, "ground") == pytest.approx([0, 104])
    assert not obj.Problem and not unwell(document) and path_error(obj, 0) < 1e-9

    edit_linkage(obj)
    click(found().buttons["driver"])  # nothing is selected, so it is guessed again
    assert found().results.current.design.mechanism.driver.link == "link2"


def test_a_missed_end_is_marked_and_nothing_is_built(document):
    select(draw(document, [*FOUR_BAR[:3], (100, 90.01 + 70j)]))
    press_tool("Analyse")
    panel = found()
    assert "(90.01, 70) misses line 3 by 0.01 mm" in panel.message.text()
    (mark,) = (n for n in panel.marks.root.getChildren() if isinstance(n, coin.SoCoordinate3))
    assert list(mark.point[0]) == pytest.approx([90.01, 70, 0])
    assert panel.requirement.typed_values()["file"] is None
    screenshot("own-missed")
    press_dialog_button()
    assert len(document.Objects) == 1 and not panel.closed


def test_a_file_is_opened_in_the_panel(document):
    press_tool("Analyse")
    panel = found()
    screenshot("own-empty")
    panel.requirement.fields["file"].open_file(__file__)
    assert found().results.current is None and Path(__file__).name in panel.message.text()
    panel.requirement.fields["file"].open_file(str(SLIDER_CRANK))
    found()
    press_dialog_button()
    assert design_of(document.Linkage).figures.stroke == pytest.approx(60)


def test_a_released_design_is_edited_in_the_sketcher(document):
    obj = solve_into(document, "four-bar")
    swing = design_of(obj).figures.swing
    press_tool("Release")
    sketch = source_of(obj)
    FreeCADGui.ActiveDocument.setEdit(sketch)
    FreeCADGui.ActiveDocument.ActiveView.fitAll()
    screenshot("released")
    sketch.setDatum("crank_OA", FreeCAD.Units.Quantity("20 mm"))
    FreeCADGui.ActiveDocument.resetEdit()
    document.recompute()
    FreeCADGui.activateWorkbench("LinkageWorkbench")
    assert abs(places(obj, "crank")[1]) == pytest.approx(20)
    assert design_of(obj).figures.swing < 0.7 * swing and not unwell(document)
