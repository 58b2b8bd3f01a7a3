"""Finds the topics, and runs each in a process of its own on one thread.

A topic is a module here with `run() -> list[Row]`. The first line of its docstring is its
heading. One that sets NEEDS_FREECAD to "headless" or "gui" runs inside a private FreeCAD.
"""

import ast
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from .rows import Row

CHECKOUT = Path(__file__).resolve().parent.parent
ONE_THREAD = dict.fromkeys(
    (f"{library}_NUM_THREADS" for library in ("OPENBLAS", "OMP", "MKL", "NUMBA")), "1"
)


@dataclass(frozen=True)
class Topic:
    name: str
    heading: str
    needs_freecad: str | None


def find_topics() -> dict[str, Topic]:
    """The modules are read, not imported: some import FreeCAD."""
    topics = {}
    for path in sorted(Path(__file__).parent.glob("[a-z]*.py")):
        module = ast.parse(path.read_text(encoding="utf-8"))
        if not any(isinstance(n, ast.FunctionDef) and n.name == "run" for n in module.body):
            continue
        needs = [
            ast.literal_eval(node.value)
            for node in module.body
            if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "NEEDS_FREECAD"
        ]
        heading = (ast.get_docstring(module) or path.stem).splitlines()[0].rstrip(".")
        topics[path.stem] = Topic(path.stem, heading, needs[0] if needs else None)
    return topics


def measure(topic: Topic, freecad: str) -> list[Row] | None:
    """The topic's rows, or None after its failure has been shown on standard error."""
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder, "rows.json")
        command = [sys.executable, "-m", __name__, topic.name, str(result)]
        if topic.needs_freecad:
            script = str(CHECKOUT / "scripts" / "freecad-test")
            command = [script, freecad, topic.needs_freecad, "-q", "benchmarks/in_freecad.py"]
        request = {"LINKAGE_BENCHMARK": topic.name, "LINKAGE_BENCHMARK_ROWS": str(result)}
        process = subprocess.run(
            command,
            cwd=CHECKOUT,
            env=os.environ | ONE_THREAD | request,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
        )
        if process.returncode or not result.exists():
            print(process.stdout, file=sys.stderr)
            return None
        return [Row(*row) for row in json.loads(result.read_text(encoding="utf-8"))]


def measure_here(name: str, result: Path) -> None:
    rows = list(import_module(f"benchmarks.{name}").run())
    if peak := peak_megabytes():
        if "FreeCAD" in sys.modules:
            rows.append(Row("Peak memory, FreeCAD included", f"{peak:.0f} MB"))
        elif "numba" not in sys.modules:  # the peer's compiler would be counted as ours
            rows.append(Row("Peak memory", f"{peak:.0f} MB", "under 500 MB", peak < 500))
    plain = [(*row[:3], None if row.met is None else bool(row.met)) for row in rows]
    result.write_text(json.dumps(plain), encoding="utf-8")


def peak_megabytes() -> float | None:
    """The most memory that this process has held; None on Windows."""
    if sys.platform == "win32":
        return None
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


if __name__ == "__main__":
    measure_here(sys.argv[1], Path(sys.argv[2]))
