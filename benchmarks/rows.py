"""One line of a benchmark's table, and the clock that the benchmarks share."""

import time
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

Result = TypeVar("Result")


class Row(NamedTuple):
    """`met` is None for a figure that is only reported."""

    case: str
    measured: str
    target: str = ""
    met: bool | None = None


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    """What `work` returns, and the processor seconds that it took."""
    start = time.process_time()
    result = work()
    return result, time.process_time() - start


def markdown(rows: Iterable[Row]) -> str:
    lines = ["| Case | Measured | Target | Met |", "|---|---|---|---|"]
    for case, measured, target, met in rows:
        verdict = "" if met is None else "yes" if met else "**no**"
        cells = (cell.replace("|", "\\|") for cell in (case, measured, target, verdict))
        lines.append("| " + " | ".join(cells) + " |")
    return "\n".join(lines)
