"""Runs one topic inside FreeCAD, where scripts/freecad-test hands this file to pytest."""

import os
from pathlib import Path

from benchmarks.topics import measure_here


def test_topic() -> None:
    measure_here(os.environ["LINKAGE_BENCHMARK"], Path(os.environ["LINKAGE_BENCHMARK_ROWS"]))
