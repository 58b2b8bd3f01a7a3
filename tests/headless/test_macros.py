"""The example macros and the manual's FreeCAD snippets, and the calls that they use."""

import runpy

import FreeCAD
import pytest

from LinkageWorkbench import add_design, add_linkage, design_of
from solvers import InputError
from tests.support import manual
from tests.support.documents import unwell, widest_gap

MACROS = {p.name: p.read_text("utf-8") for p in (manual.CHECKOUT / "examples").glob("*.FCMacro")}
PROGRAMS = manual.programs(in_freecad=True) | MACROS
LINKS = ("ground", "crank", "coupler", "rocker")


@pytest.mark.parametrize("name", sorted(PROGRAMS))
def test_it_leaves_a_sound_linkage(document, tmp_path, monkeypatch, name):
    manual.enter_copy_of_examples(tmp_path, monkeypatch)
    (tmp_path / "macro.py").write_text(PROGRAMS[name], encoding="utf-8")
    runpy.run_path("macro.py")
    linkage = FreeCAD.ActiveDocument.Linkage
    assert linkage.Problem == "" and widest_gap(linkage) < 1e-8
    assert not unwell(linkage.Document)


def test_wrong_arguments_are_named(document):
    for call, words in (
        (lambda: add_linkage(None, "line", stroke=1), "document is needed"),
        (lambda: add_linkage(document, "line", strok=1), "Stroke is needed"),
        (lambda: add_linkage(document, "four-bar", pick=3, **dict.fromkeys(LINKS, 50)), "pick"),
        (lambda: add_design(document, []), "One design"),
        (lambda: design_of(document), "not a linkage"),
    ):
        with pytest.raises(InputError, match=words):
            call()
    assert document.Objects == []
