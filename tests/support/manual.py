"""The manual's snippets, and a folder to run them in."""

import re
import shlex
import shutil

from scripts.translations import CHECKOUT

PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("linkage ")]


def programs(in_freecad):
    """Each page's Python blocks as one program, by the page's name."""
    found = {}
    for page in PAGES:
        chosen = [code for code in blocks(page, "python") if ("FreeCAD" in code) == in_freecad]
        if chosen:
            found[page.relative_to(CHECKOUT).as_posix()] = "\n".join(chosen)
    return found


def enter_copy_of_examples(folder, monkeypatch):
    shutil.copytree(CHECKOUT / "examples", folder / "examples")
    monkeypatch.chdir(folder)
