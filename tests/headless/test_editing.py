"""A requirement changed in the document's properties."""

import math
import random

import numpy as np
import pytest

from LinkageWorkbench.document import hooks
from LinkageWorkbench.document.animation import show_turn
from LinkageWorkbench.document.linkage import assembly_of, design_of
from LinkageWorkbench.document.members import members_of
from tests.support.documents import (
    path_error,
    quick_guide,
    reopen,
    shown_point,
    unwell,
    widest_gap,
)


@pytest.fixture
def guide(document):
    return quick_guide(document)


def elbow(obj):
    """The side of the line from the crank pin to the rocker's pivot on which their joint is."""
    a, b, c = (shown_point(obj, name) for name in "ABC")
    return math.copysign(1, (b - a).cross(c - a).z)


def test_fifty_random_edits_break_no_joint_and_flip_no_branch(guide):
    chance, document, side = random.Random(1), guide.Document, elbow(guide)
    edits = {
        "Stroke": lambda: chance.uniform(30, 400),
        "Sweep": lambda: chance.uniform(100, 200),
        "Thickness": lambda: chance.choice([3, 4, 6]),
        "Process": lambda: chance.choice(["laser", "print", "machined"]),
    }
    for _ in range(50):
        name = chance.choice(list(edits))
        show_turn(guide, chance.uniform(0, 360))
        setattr(guide, name, edits[name]())
        document.recompute()
        assert guide.Problem == "" and not unwell(document)
        assert assembly_of(guide).solve() == 0
        assert max(path_error(guide, guide.Turn), widest_gap(guide)) < 1e-6
        assert elbow(guide) == side
        figures = design_of(guide).figures
        asked = guide.Stroke.Value, guide.Sweep.Value
        assert (figures.stroke, figures.sweep) == pytest.approx(asked)
        document.recompute()


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("Stroke", 0, ["Stroke", "not 0"]),
        ("Stroke", -5, ["Stroke", "not -5"]),
        ("Stroke", math.nan, ["Stroke", "not nan"]),
        ("MaxSize", 10, ["10"]),
        ("PivotRegion", "__import__('os')", ["corners"]),
        ("Thickness", -1, ["not -1"]),
    ],
)
def test_a_refused_edit_names_the_value_and_keeps_the_last_good_state(guide, name, value, words):
    solved, before = guide.Solved, getattr(guide, name)
    setattr(guide, name, value)
    guide.Document.recompute()
    assert all(word in guide.Problem for word in words)
    assert guide.Solved == solved and not unwell(guide.Document)
    assert getattr(guide, name) == before or not getattr(guide, f"{name}Given")
    guide.Stroke = 120
    guide.Document.recompute()
    assert guide.Problem == "" and design_of(guide).figures.stroke == pytest.approx(120)


def test_only_a_changed_requirement_searches(guide, tmp_path, monkeypatch):
    guide.Stroke = 100 / 3  # no decimal holds it
    guide.Document.recompute()
    solved, searches, run = guide.Solved, [], hooks.run_search
    monkeypatch.setattr(hooks, "run_search", lambda search: searches.append(1) or run(search))
    document = reopen(guide.Document, tmp_path)
    guide = document.Linkage
    for obj in document.Objects:
        obj.touch()
    document.recompute()
    assert (searches, guide.Solved) == ([], solved)

    family, guide.Stroke = design_of(guide).family, 140
    document.recompute()
    assert (searches, design_of(guide).family) == ([1], family)
    assert members_of(guide)["stretch"].Shape.optimalBoundingBox().XLength == pytest.approx(140)
    assert max(path_error(guide, 0), widest_gap(guide)) < 1e-8 and not unwell(document)


def test_the_drawn_path_is_the_tracers(guide):
    curve = members_of(guide)["path"].Shape.Curve
    for turn in np.linspace(0.7, 359, 11):
        show_turn(guide, turn)
        assert curve.projectPoint(shown_point(guide), "LowerDistance") < 1e-4


def test_a_spreadsheet_can_drive_the_requirement(guide):
    sheet = guide.Document.addObject("Spreadsheet::Sheet", "Sizes")
    sheet.set("A1", "=3 in")
    guide.setExpression("Stroke", "Sizes.A1")
    guide.Document.recompute()
    assert design_of(guide).figures.stroke == pytest.approx(76.2)
    assert not unwell(guide.Document)
