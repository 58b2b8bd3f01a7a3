"""Named straight-line constructions, solved backwards: from a request to their parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..analysis.guidance import Guidance
from ..design import Design
from ..errors import LinkageError, UnreachableError
from ..messages import tr
from ..progress import Progress, part_of
from . import multi_link
from .guide_layout_model import LayoutModel
from .guide_layouts import LAYOUTS, WHOLE_LINE
from .guide_placing import accepted
from .guide_request import GuideRequest
from .limits import Limits
from .minimax import Rows, Solution, distinct, polish, polish_all, screen, settle

Guide = Callable[[float, float | None, float | None, Limits, Progress], list[Design]]

_MOST_SHAPES = 3


def _solve(
    word: str,
    stroke: float,
    tolerance: float | None,
    sweep: float | None,
    limits: Limits,
    progress: Progress,
) -> list[Design]:
    """One family's designs, best first: as its author drew it, and with its pins corrected."""
    # Asking for a construction that rocks by nature is asking for a rocking driver.
    rocking = limits.rocking or not LAYOUTS.get(word, WHOLE_LINE).can_revolve
    request = GuideRequest(stroke, 0.0, tolerance, sweep, limits=replace(limits, rocking=rocking))
    designs = _search(word, request, part_of(progress, 0.0, 0.9))
    if not designs:
        raise UnreachableError(_what_is_reachable(word, request, lambda _: progress(0.95)))
    progress(1.0)
    return designs


def _search(word: str, request: GuideRequest, progress: Progress) -> list[Design]:
    find = partial(_constructions, word) if word in LAYOUTS else _whole_lines
    designs = find(
        request.limited(max_size=request.limits.max_size or request.default_size), progress
    )
    if not designs and request.limits.max_size is None and request.tolerance is None:
        # The default size is our choice, so it must not be the reason for a refusal.
        designs = find(request.limited(max_size=4 * request.default_size), lambda _: progress(1.0))
    return sorted(designs, key=partial(_cost, request))


def _cost(request: GuideRequest, design: Design) -> float:
    return design.figures.size if request.tolerance else design.figures.deviation


def _constructions(word: str, request: GuideRequest, progress: Progress) -> list[Design]:
    model = LayoutModel(LAYOUTS[word], request)
    # Rough candidates rank better by accuracy than by whether they hold a tolerance yet.
    size = min(request.limits.max_size or np.inf, 3 * request.length + request.least_size)
    rough = (
        replace(request, tolerance=None).limited(max_size=size) if request.tolerance else request
    )
    screening = replace(model, request=rough).problem()
    rows = model.candidates(np.random.default_rng(0))
    rows = screen(screening, rows, 16, part_of(progress, 0.0, 0.2))
    rows = screen(screening, settle(screening, rows, 6, part_of(progress, 0.2, 0.3)), 5)
    problem = model.problem()
    found = distinct(problem, polish_all(problem, rows, 40, part_of(progress, 0.3, 0.6)))
    shapes = [solution.x for solution in found[:_MOST_SHAPES]]
    designs = _finished(word, model, found, [], part_of(progress, 0.6, 0.7))
    if model.layout.movable:
        model = replace(model, corrected=True)
        problem, starts = model.problem(), [model.extended(row) for row in shapes]
        found = distinct(problem, polish_all(problem, starts, 50, part_of(progress, 0.7, 0.9)))
        designs += _finished(word, model, found, designs, part_of(progress, 0.9, 1.0))
    return designs


def _finished(
    word: str, model: LayoutModel, found: list[Solution], earlier: list[Design], progress: Progress
) -> list[Design]:
    """The solutions that simulation shows to meet the request, as named designs.

    One that does no better or worse than another, or is far behind the first, is left out.
    """
    request, designs, errors = model.request, list[Design](), list[float]()
    for index, solution in enumerate(found[:_MOST_SHAPES]):
        progress(index / _MOST_SHAPES)
        behind = errors and solution.error > errors[0] * (2 if request.tolerance else 100)
        if behind or solution.breach > 0.05 or _ties(solution.error, errors):
            continue
        try:
            mechanism = model.mechanism(_on_tolerance(model, solution.x))
        except LinkageError:
            continue
        name = tr("{name}, corrected", name=mechanism.name) if model.corrected else mechanism.name
        name = f"{name} ({len(designs) + 1})" if designs else name
        design = accepted(request, replace(mechanism, name=name), word)
        if design and not _ties(_cost(request, design), [_cost(request, d) for d in earlier]):
            designs.append(design)
            errors.append(solution.error)
    return designs


def _ties(cost: float, others: list[float]) -> bool:
    return any(abs(cost - other) < 0.02 * other for other in others)


def _on_tolerance(model: LayoutModel, row: Rows) -> Rows:
    """The row, polished until its true deviation, not the sampled one, just fits the tolerance."""
    tolerance = aim = model.request.tolerance
    if tolerance is None or aim is None:
        return row
    for lap in range(3):
        deviation = Guidance(model.mechanism(row), curved=False).figures()["deviation"]
        if deviation <= tolerance and (lap or not 0.8 < deviation / tolerance < 0.98):
            break
        aim *= max(0.995 * tolerance / deviation, 0.8)
        problem = replace(model, request=replace(model.request, tolerance=aim)).problem()
        row = polish(problem, row, 12).x
    return row


def _whole_lines(request: GuideRequest, progress: Progress) -> list[Design]:
    """No. 34. Its one parameter trades size for accuracy, so a scan of it settles the matter."""
    if request.sweep not in (None, 360):
        return []
    swings = np.linspace(*WHOLE_LINE.ranges["swing"], 521)[:, None]
    coupler, ground = multi_link.whole_line_base(swings)
    pose = multi_link.crossed(coupler, ground, np.radians(swings) * np.linspace(0, 1, 91))
    pin = pose["M"][:, 1:] - pose["M"][:, :1]
    half = np.abs(pin[:, -1:])
    # The tracer is square to the pin as seen from the pivot, and its distance follows.
    reach = np.sqrt(np.maximum(half**2 - np.abs(pin) ** 2, 0.0))
    scale = request.length / (2 * half[:, 0])
    deviations = np.abs(reach * pin.imag / np.abs(pin)).max(1) * scale
    fits = np.maximum(scale, half[:, 0] * scale) * 1.001 <= (request.limits.max_size or np.inf)
    fits &= deviations * 1.005 <= (request.tolerance or np.inf)
    usable = swings[fits, 0][:: -1 if request.tolerance else 1]
    # Only regions can turn the best of them down, and then a quite different one may do.
    for index, swing in enumerate(usable[:: max(len(usable) // 4, 1)]):
        progress(min(index / 5, 1.0))
        mechanism = WHOLE_LINE.mechanism(WHOLE_LINE.points(swing), (-180.0, 180.0), False)
        design = accepted(request, mechanism, "whole-line")
        if design is not None:
            return [design]
    return []


def _what_is_reachable(word: str, request: GuideRequest, progress: Progress) -> str:
    for eased, cause in _easings(request):
        designs = _search(word, eased, progress)
        if designs:
            return tr(
                "No {family} guide {cause}. One of {found.size:.4g} mm deviates "
                "{found.deviation:.3g} mm over a sweep of {found.sweep:.4g}°.",
                family=word,
                cause=cause,
                found=designs[0].figures,
            )
    return tr(
        "No {family} guide meets these limits. Ease them, or try another family.", family=word
    )


def _easings(request: GuideRequest) -> Iterator[tuple[GuideRequest, str]]:
    """The request with more and more of its demands dropped, each with the demand last dropped."""
    limits, tolerance, sweep = request.limits, request.tolerance, request.sweep
    if tolerance is not None:
        request = replace(request, tolerance=None)
        yield request, tr("holds {tolerance:g} mm within the limits", tolerance=tolerance)
    if sweep is not None:
        request = replace(request, sweep=None)
        yield request, tr("works over a sweep of {sweep:g}° within the limits", sweep=sweep)
    if limits.max_size is not None:
        request = request.limited(max_size=None)
        yield request, tr("is as small as {size:g} mm", size=limits.max_size)
    if limits.placed:
        request = request.limited(pivot_region=None, keep_out=None)
        yield request, tr("fits the pivot region and the keep-out")
    cause = tr("keeps a transmission angle of {angle:g}°", angle=limits.min_transmission)
    yield request.limited(min_transmission=min(limits.min_transmission / 2, 20.0)), cause


GUIDES: dict[str, Guide] = {word: partial(_solve, word) for word in (*LAYOUTS, "whole-line")}
"""Each takes the stroke, the tolerance, the sweep, the limits and a progress callback."""
