"""Paths and poses"""

import tempfile
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from types import SimpleNamespace
from typing import Any

import numpy as np

from LinkageWorkbench.tasks import task_named
from solvers import UnreachableError, motion_generator, path_generator
from tests.support.paths import (
    PROBLEMS,
    least_transmission,
    misses,
    pose_misses,
    random_coupler,
    random_path,
    random_poses,
    simulated,
)

from .rows import Row, timed
from .topics import peak_megabytes

SEEDS, SECONDS, CURVES = 10, 3.0, 50
TARGETS = {"loop18": 0.00903, "ellipse10": 4.03e-4, "line6": 1e-6}


def run() -> Iterator[Row]:
    for name in PROBLEMS:
        yield _published(name)
    yield _recovered()
    yield from _other_linkages()
    yield from _poses()
    yield from _large_files()
    if peak := peak_megabytes():  # before the peer's compiler is loaded
        yield Row("Peak memory of all the above", f"{peak:.0f} MB", "under 500 MB", peak < 500)
    if find_spec("pylinkage") and find_spec("numba"):
        yield from map(_peer, PROBLEMS)
    else:
        yield Row("pylinkage not measured", "install the `benchmark` extra: pylinkage and numba")


def _published(name: str) -> Row:
    problem, target = PROBLEMS[name], TARGETS.get(name)
    points, size = problem["points"], problem["longest_link"]
    runs = []
    for seed in range(SEEDS):
        search = partial(path_generator, points, fit="squares", max_size=size, seed=seed)
        designs, seconds = timed(search)
        runs.append(((misses(designs[0].mechanism, points) ** 2).sum(), seconds, designs[0]))
    error, _, design = sorted(runs, key=lambda run: run[0])[SEEDS // 2]
    times = [run[1] for run in runs]
    case = (
        f"{name} within size {size} (published: {problem['published_error']:.4g} "
        f"at {problem['published_transmission']:.3g}°)"
    )
    measured = (
        f"{error:.4g} at {least_transmission(design.mechanism):.1f}°, "
        f"size {design.figures.size:.3g}; {median(times):.1f} s, slowest {max(times):.1f} s"
    )
    if target is None:
        return Row(case, f"{measured}; worst seed {max(run[0] for run in runs):.4g}")
    hits = sum(error <= target and seconds <= SECONDS for error, seconds, _ in runs)
    wanted = f"{target:g} in {SECONDS:g} s on 9 seeds"
    return Row(case, f"{measured}; {hits} of {SEEDS} seeds", wanted, hits >= 9)


def _recovered() -> Row:
    shares, times = [], []
    for seed in range(CURVES):
        rng = np.random.default_rng(seed)
        points, width = random_path(rng, int(rng.integers(12, 31)))
        designs, seconds = timed(partial(path_generator, points))
        shares.append(misses(designs[0].mechanism, points).max() / width)
        times.append(seconds)
    hits = sum(share <= 1e-4 for share in shares)
    return Row(
        f"12 to 30 uneven points from each of {CURVES} random crank-rocker curves",
        f"{hits} within 0.01% of the curve's size; {median(times):.1f} s each",
        "at least 48",
        hits >= 48,
    )


def _other_linkages() -> Iterator[Row]:
    task = task_named("path")
    for linkage in ("four-bar", "slider-crank", "six-bar"):
        designs, seconds = timed(partial(path_generator, **task.example, linkage=linkage))
        error = misses(designs[0].mechanism, task.example["points"]).max()
        yield Row(
            f"The panel's walking foot, 100 mm long, as a {linkage}",
            f"misses by {error:.2g} mm at {designs[0].figures.transmission:.1f}°; {seconds:.1f} s",
        )


def _poses(trials: int = 10) -> Iterator[Row]:
    for count in (3, 4, 5, 12):
        hits, times = 0, []
        for seed in range(trials):
            poses = random_poses(np.random.default_rng(seed), count)
            designs, seconds = timed(partial(_or_none, motion_generator, poses, max_size=600))
            hits += bool(designs) and max(pose_misses(designs[0].mechanism, poses)) < 1e-6
            times.append(seconds)
        yield Row(
            f"{count} poses of each of {trials} random couplers",
            f"{hits} met within 1e-6 mm and degrees; {median(times):.1f} s each",
        )


def _or_none(search: Callable, *arguments: Any, **options: Any) -> Any:
    try:
        return search(*arguments, **options)
    except UnreachableError:
        return None


def _large_files() -> Iterator[Row]:
    import ezdxf

    load, curve = task_named("path").parameters[0].load, random_coupler(np.random.default_rng(0))
    with tempfile.TemporaryDirectory() as folder:
        table, dxf = Path(folder, "path.csv"), Path(folder, "path.dxf")
        for count in (10_000, 100_000):
            points = curve(np.linspace(0, 2 * np.pi, count))[0]
            rows = np.c_[points.real, points.imag]
            np.savetxt(table, rows, "%.6f", ",", header="x,y", comments="")
            drawing = ezdxf.new(units=ezdxf.units.MM)
            drawing.modelspace().add_lwpolyline([]).lwpoints.extend(
                np.c_[rows, 0 * rows, 0 * rows[:, 0]]
            )
            drawing.saveas(dxf)
            read, reading = timed(partial(load, table))
            drawn = timed(partial(load, dxf))[1]
            searching = timed(partial(path_generator, read))[1]
            tracemalloc.start()
            load(table)
            memory = tracemalloc.get_traced_memory()[1] / 2**20
            tracemalloc.stop()
            yield Row(
                f"{count:,} points",
                f"read in {reading:.2f} s and {memory:.0f} MB from CSV, in {drawn:.2f} s from a "
                f"DXF polyline; searched in {searching:.1f} s",
            )


def _peer(name: str) -> Row:
    """pylinkage with its defaults. It takes no timing, so it is scored by the nearest points."""
    from pylinkage.synthesis import path_generation

    points = np.array(PROBLEMS[name]["points"], dtype=float)[:, :2]
    with warnings.catch_warnings(action="ignore"):
        result, seconds = timed(partial(path_generation, list(map(tuple, points))))
        errors = [_nearest_error(found, points @ [1, 1j]) for found in result.raw_solutions]
    outcome = f"{min(errors):.3g}" if errors else "nothing"
    size = PROBLEMS[name]["longest_link"]
    designs, own = timed(partial(path_generator, points, fit="squares", max_size=size))
    return Row(
        f"{name} without timing, beside pylinkage",
        f"ours {(misses(designs[0].mechanism, points) ** 2).sum():.3g} in {own:.1f} s; "
        f"pylinkage {outcome} in {seconds:.1f} s",
    )


def _nearest_error(found: Any, targets: Any) -> float:
    corners = found.ground_pivot_a, found.crank_pivot_b, found.coupler_pivot_c, found.ground_pivot_d
    pose = {n: complex(*at) for n, at in zip("OABCM", (*corners, found.coupler_point), strict=True)}
    curve = simulated(SimpleNamespace(pose=pose, slides=()), np.linspace(0, 360, 100_000))["M"]
    return sum(np.nanmin(np.abs(curve - target)) ** 2 for target in targets)
