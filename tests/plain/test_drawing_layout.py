"""Sheets as plain data: complete, inside the frame, and with nothing on top of anything else."""

from itertools import combinations

import numpy as np
import pytest

from LinkageWorkbench.document.drawings import DIMENSION_SIZE
from LinkageWorkbench.export.drawings.drawing_set import drawing_set
from LinkageWorkbench.export.drawings.lettering import text_width
from LinkageWorkbench.export.drawings.sheet import Table
from LinkageWorkbench.export.drawings.silhouette import surface_points
from LinkageWorkbench.export.drawings.style import PAPERS, Style
from LinkageWorkbench.export.drawings.template import title_block
from LinkageWorkbench.parts import make_kit
from tests.support.buildable import BUILDABLE

SQUARE = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j]) / 2


def rectangle(centre, size, along=1):
    return centre + along * (SQUARE.real * size.real + 1j * SQUARE.imag * size.imag)


def overlap(first, second):
    """Of two rectangles: no side of either separates them."""
    sides = [*np.diff(first[:3]), *np.diff(second[:3])]
    spans = [((first / side).real, (second / side).real) for side in sides]
    return all(a.max() > b.min() and b.max() > a.min() for a, b in spans)


def lettering(mark):
    is_linear = getattr(mark, "kind", "").startswith("Distance")
    run = mark.points[1] - mark.points[0] if is_linear else 1
    along = {"DistanceX": 1, "DistanceY": 1j}.get(getattr(mark, "kind", ""), run / abs(run))
    return rectangle(mark.label, complex(text_width(mark.text, DIMENSION_SIZE), 3.5), along)


def extent(view):
    solids = [surface_points(part, assembled=view.assembled) for part in view.parts]
    points = view.origin + view.scale * view.facing.project(np.concatenate([*solids, *view.curves]))
    low, high = (complex(end(points.real), end(points.imag)) for end in (min, max))
    return rectangle((low + high) / 2, high - low)


@pytest.mark.parametrize(
    ("name", "options", "paper", "inch"),
    [
        ("lambda_guide", {"drive": "handle"}, "A4", False),
        ("drag_link", {"process": "print", "motor": "nema-17"}, "ANSI-A", True),
        ("slider_crank", {"process": "machined", "drive": "keyed"}, "ANSI-B", True),
        ("six_bar", {"process": "machined", "bushes": True}, "A4", False),
        ("whitworth", {}, "A3", False),
        ("scotch_yoke", {"process": "print"}, "A4", False),
    ],
)
def test_sheets_are_complete_and_nothing_overlaps(name, options, paper, inch):
    mechanism, style = BUILDABLE[name](), Style(PAPERS[paper], inch)
    kit = make_kit(mechanism, options)
    sheets = drawing_set(mechanism, kit, style, name)
    frame, title = style.paper.frame, title_block(style.paper)
    for sheet in sheets:
        texts = [lettering(mark) for mark in (*sheet.dimensions, *sheet.balloons)]
        blocks = [rectangle(centre, block.size) for block, centre in sheet.blocks]
        blocks.append(rectangle(title.centre, title.size))
        views = [extent(view) for view in sheet.views]
        offsets = np.concatenate([*texts, *blocks, *views]) - frame.centre
        assert abs(offsets.real).max() <= frame.size.real / 2 + 1e-6
        assert abs(offsets.imag).max() <= frame.size.imag / 2 + 1e-6
        assert not any(overlap(a, b) for a, b in combinations(texts + blocks, 2)), sheet.name
        tables = [rectangle(c, b.size) for b, c in sheet.blocks if isinstance(b, Table)]
        assert not any(overlap(a, b) for a in views for b in (*tables, blocks[-1])), sheet.name

    assert {b.text.rpartition(": ")[2] for b in sheets[0].balloons} >= {
        part.mark for part in kit.parts if part.kind in ("frame", "link")
    }
    for part in (part for part in kit.parts if part.made):
        own = [sheet for sheet in sheets if sheet.fields["drawing_number"] == part.mark]
        texts = [dimension.text for dimension in own[0].dimensions]
        rows = [r for s in own for b, _ in s.blocks if isinstance(b, Table) for r in b.rows]
        for hole in part.holes:
            offset = np.subtract(hole.centre, part.holes[0].centre)
            assert tuple(map(style.length, offset)) in [tuple(row[1:3]) for row in rows]
            assert any(f"⌀{style.length(hole.diameter)} {hole.fit}".strip() in t for t in texts)
        for length in part.lengths:
            wanted = f"{style.length(length.value)} {style.plus_minus(length.tolerance)}"
            assert wanted + " *" * length.critical in texts
        if mating := part.mating:
            assert any(style.size(mating.size, mating.fit, mating.tolerance) in t for t in texts)


@pytest.mark.parametrize(("paper", "seen_from"), [("A4", -1), ("A3", -1), ("ANSI-A", 1)])
def test_the_view_on_the_right_is_seen_from_the_side_that_the_paper_says(paper, seen_from):
    mechanism = BUILDABLE["double_rocker"]()
    sheet = drawing_set(mechanism, make_kit(mechanism), Style(PAPERS[paper]), "")[-1]
    front, side = sheet.views
    assert side.origin.real > front.origin.real and side.origin.imag == front.origin.imag
    assert side.facing.towards == (seen_from, 0, 0)
    assert side.facing.project((0, 1, 0)) == 1j


@pytest.mark.parametrize(
    ("size", "mm", "inch"),
    [
        ((6, "H7", (0, 0.012)), "6 H7 (+0.012/0)", "0.2362 H7 (+0.00047/0)"),
        ((8, "m6", (0.006, 0.015)), "8 m6 (+0.015/+0.006)", "0.315 m6 (+0.00059/+0.00024)"),
        ((80, "", (-0.05, 0.05)), "80 ±0.05", "3.1496 ±0.0019"),
        ((4, "", (-0.1, 0)), "4 +0/-0.1", "0.1575 +0/-0.0039"),
        ((100.0004,), "100", "3.937"),
    ],
)
def test_sizes_keep_their_small_tolerances_and_inches_never_widen_them(size, mm, inch):
    assert (Style().size(*size), Style(inch=True).size(*size)) == (mm, inch)
