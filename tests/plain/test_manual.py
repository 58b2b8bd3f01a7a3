"""Every snippet runs, and every link leads somewhere."""

import re
import runpy

import pytest

from LinkageWorkbench.cli import main
from solvers import load
from tests.support import manual
from tests.support.manual import CHECKOUT, PAGES

PROGRAMS = manual.programs(in_freecad=False)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    manual.enter_copy_of_examples(tmp_path, monkeypatch)
    monkeypatch.setenv("LINKAGE_FREECAD", "none")


@pytest.mark.parametrize("page", [*filter(manual.commands, PAGES)], ids=lambda page: page.stem)
def test_commands(page, capsys):
    for arguments in manual.commands(page):
        try:
            status = main(arguments)
        except SystemExit as after_help:
            status = after_help.code
        printed = capsys.readouterr()
        assert (status, bool(printed.out)) == (0, True), (arguments, printed.err)


@pytest.mark.parametrize("page", PROGRAMS)
def test_programs(page, tmp_path, capsys):
    (tmp_path / "snippet.py").write_text(PROGRAMS[page], encoding="utf-8")
    runpy.run_path("snippet.py")
    assert capsys.readouterr().out or "print(" not in PROGRAMS[page]


def test_the_file_formats_example_is_a_mechanism(tmp_path):
    (text,) = manual.blocks(CHECKOUT / "docs" / "file-format.md", "json")
    (tmp_path / "example.json").write_text(text, encoding="utf-8")
    assert load("example.json").mechanism.turns_fully


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere_and_reach_every_page():
    reached = set()
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = (page.parent / path).resolve() if path else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (page, path)
            reached.add(target)
    assert set(PAGES[1:]) - reached == set()
