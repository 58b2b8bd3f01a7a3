"""The dwell, function, quick-return and gear panels, from typed values to a linkage."""

import math

import pytest

from LinkageWorkbench.document.animation import show_turn
from LinkageWorkbench.document.linkage import design_of
from tests.support import clicking
from tests.support.clicking import found, press_tool, screenshot, type_into
from tests.support.documents import path_error, unwell


def fill_in(tool, **texts):
    press_tool(tool)
    panel = clicking.Panel.current
    for name, text in texts.items():
        type_into(panel.requirement.fields[name].widget, text)
    return found()


def build(document, panel, name):
    screenshot(f"{name}-panel")
    clicking.open_tab(panel.results, "Plots")
    screenshot(f"{name}-plots")
    clicking.press_dialog_button()
    obj = document.Linkage
    show_turn(obj, 0.8 * design_of(obj).mechanism.working[1])
    assert path_error(obj, obj.Turn) < 1e-8 and not unwell(document)
    screenshot(f"{name}-built")
    return design_of(obj)


def test_a_sliding_dwell(document):
    design = build(document, fill_in("Dwell", swing="", stroke="4 cm"), "dwell")
    assert (design.figures.stroke, design.figures.dwell) == pytest.approx((40, 120), rel=2e-3)


def test_a_function_is_refused_until_its_range_is_mended(document):
    panel = fill_in("Function", expression="tan x", **{"from": "0", "to": "pi"})
    assert "pole at x = 1.5708" in panel.message.text()
    type_into(panel.requirement.fields["to"].widget, "pi/4")
    design = build(document, found(), "function")
    assert design.mechanism.goal["x_range"] == [0, pytest.approx(math.pi / 4)]


def test_a_quick_return(document):
    design = build(document, fill_in("QuickReturn", time_ratio="2,5"), "quick-return")
    assert design.figures.slow_to_quick == pytest.approx(2.5)


def test_gear_flanks_are_shown(document):
    design = build(document, fill_in("GearFlanks", driven_teeth="30"), "gears")
    assert design.figures.ratio == 1.5
    assert document.Profile_driver.Visibility and document.Profile_driven.Visibility
