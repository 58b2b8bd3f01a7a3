"""Write or update the Qt translation file for a language, keeping what is already translated.

python -m scripts.translations de
"""

import ast
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from xml.etree import ElementTree

from LinkageWorkbench.export import EXPORT_OPTIONS
from LinkageWorkbench.parts import OPTIONS
from LinkageWorkbench.tasks import WORDS, task_named

CHECKOUT = Path(__file__).resolve().parent.parent
TRANSLATIONS = CHECKOUT / "LinkageWorkbench" / "gui" / "translations"


def text_arguments() -> Iterator[tuple[Path, ast.expr]]:
    """The text given to each call of `tr`, `mark` or FreeCAD's `translate`."""
    for package in ("solvers", "LinkageWorkbench"):
        for path in sorted((CHECKOUT / package).rglob("*.py")):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Call) and node.args:
                    name = ast.unparse(node.func)
                    if name in ("tr", "mark", "FreeCAD.Qt.translate"):
                        yield path, node.args[-1]


def texts() -> list[str]:
    literals = [node.value for _, node in text_arguments() if isinstance(node, ast.Constant)]
    parameters = [p for word in WORDS for p in task_named(word).parameters]
    choices = [choice for p in (*parameters, *OPTIONS, *EXPORT_OPTIONS) for choice in p.choices]
    return list(dict.fromkeys(map(str, literals + choices)))


def write(path: Path, language: str, translation: Callable[[str], str | None]) -> None:
    root = ElementTree.Element("TS", version="2.1", language=language)
    context = ElementTree.SubElement(root, "context")
    ElementTree.SubElement(context, "name").text = "Linkage"
    for text in texts():
        message, done = ElementTree.SubElement(context, "message"), translation(text)
        ElementTree.SubElement(message, "source").text = text
        ElementTree.SubElement(
            message, "translation", {} if done else {"type": "unfinished"}
        ).text = done
    ElementTree.indent(root)
    path.parent.mkdir(exist_ok=True)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def update(path: Path, language: str) -> None:
    messages = ElementTree.parse(path).iter("message") if path.exists() else ()
    write(path, language, {m.findtext("source"): m.findtext("translation") for m in messages}.get)


if __name__ == "__main__":
    if len(sys.argv) != 2 or not sys.argv[1].replace("-", "").replace("_", "").isalpha():
        sys.exit(__doc__)
    target = TRANSLATIONS / f"Linkage_{sys.argv[1]}.ts"
    update(target, sys.argv[1])
    print(f"Wrote {target}. Translate it in Qt Linguist, then run lrelease on it.")
