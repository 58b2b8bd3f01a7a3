"""Line and arc guides: the closed forms and the general search, merged into one ranked list."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..checks import flag, length, number, whole
from ..design import Design
from ..errors import UnreachableError
from ..mechanism import Mechanism
from ..messages import mark, tr
from ..progress import Progress, part_of
from . import symmetric_guides
from .guide_placing import accepted
from .guide_request import LEAST_SWEEP, GuideRequest
from .guide_search import QUICK, THOROUGH, best_four_bars, repolished
from .limits import Limits
from .minimax import Budget

_FINEST = 1e-11
"""The least tolerance, as a share of the stretch, that double precision can still certify."""


def checked_request(
    stretch: float,
    angle: float,
    *,
    tolerance: object,
    sweep: object,
    even_speed: object,
    speed_tolerance: object,
    seed: object,
    **limits: object,
) -> GuideRequest:
    """A request from a user's values."""
    percent = (
        None if speed_tolerance is None else number("speed_tolerance", speed_tolerance, 0.001, 100)
    )
    return GuideRequest(
        stretch,
        angle,
        None if tolerance is None else length("tolerance", tolerance),
        None if sweep is None else number("sweep", sweep, LEAST_SWEEP, 360),
        percent and percent / 100,
        Limits.checked(**limits),
        whole("seed", seed),
        flag("even_speed", even_speed),
    )


def guides(request: GuideRequest, family: str, progress: Progress) -> list[Design]:
    """Designs of the `family`, best first, or a refusal that says what can be reached."""
    designs = _search(request, family, THOROUGH, part_of(progress, 0.0, 0.9))
    designs = designs or _from_easier_request(request, family, part_of(progress, 0.9, 1.0))
    progress(1.0)
    return designs


def adapted(request: GuideRequest, old: Design, progress: Progress) -> Design | None:
    """The design of `old`'s family and bearing for a changed request, without a full search."""
    if set(old.mechanism.points) != set("OABCM"):
        return None
    request = _bounded(request)
    candidates: list[Mechanism] = []
    if old.family == "general" and old.mechanism.driver.link == "crank":
        candidates = repolished(request, old.mechanism, progress)
    for closed in symmetric_guides.closed_forms(request):
        if closed.family == old.family:
            candidates = symmetric_guides.solve(closed, request, progress)
    return _first(accepted(request, c, old.family, old.mechanism) for c in candidates)


def _bounded(request: GuideRequest) -> GuideRequest:
    return request.limited(max_size=request.limits.max_size or request.default_size)


def _search(request: GuideRequest, family: str, budget: Budget, progress: Progress) -> list[Design]:
    if request.tolerance is not None and request.tolerance < _FINEST * request.length:
        return []
    designs = _within(_bounded(request), family, budget, progress)
    if not designs and request.limits.max_size is None and not request.seeks_size:
        # The default size is our choice, so it must not be the reason for a refusal.
        roomy = request.limited(max_size=4 * request.default_size)
        designs = _within(roomy, family, budget, lambda _: progress(1.0))
    return designs


def _within(request: GuideRequest, family: str, budget: Budget, progress: Progress) -> list[Design]:
    forms = [f for f in symmetric_guides.closed_forms(request) if _is_offered(f, family)]
    searches = family in ("any", "general")
    designs, starts = [], list[Mechanism]()
    for index, closed in enumerate(forms):
        share = (0.3 if searches else 1.0) / len(forms)
        stage = part_of(progress, index * share, (index + 1) * share)
        found = symmetric_guides.solve(closed, request, stage)
        starts += [] if closed.crossed or (closed.whole_turn and not request.sweep) else found
        if family != "general":
            designs += [_first(accepted(request, m, closed.family) for m in found)]
            stage(1.0)
    if searches:
        for mechanism in best_four_bars(request, starts, budget, part_of(progress, 0.3, 0.95)):
            progress(0.95)
            designs.append(accepted(request, mechanism, "general"))
    return _ranked(request, [design for design in designs if design is not None])


def _is_offered(closed: symmetric_guides.ClosedForm, family: str) -> bool:
    """Unless asked for, a crossed form is listed only where it ties with its crank-driven twin."""
    if closed.crossed:
        return family == "crossed" or (family == "any" and closed.number == 22)
    return family != "crossed"


def _first(designs: Iterable[Design | None]) -> Design | None:
    return next((design for design in designs if design is not None), None)


def _ranked(request: GuideRequest, designs: list[Design]) -> list[Design]:
    """Best first. A design that only repeats an earlier one, or is far behind, is left out."""

    def cost(design: Design) -> float:
        return float(f"{request.cost(design):.6g}")  # twins tie, and keep their order

    kept: list[Design] = []
    for design in designs:
        if design.family != "general" or not any(_is_twin(design, other) for other in kept):
            kept.append(design)
    kept.sort(key=cost)
    floor = 1e-6 * request.length
    behind = kept and (3 * cost(kept[0]) if request.seeks_size else max(50 * cost(kept[0]), floor))
    return list(_numbered([d for d in kept if d.family != "general" or cost(d) <= (behind or 0)]))


def _is_twin(one: Design, other: Design) -> bool:
    return all(
        math.isclose(one.figures[name], other.figures[name], rel_tol=1e-3)
        for name in ("size", "deviation", "sweep", "transmission")
    )


def _numbered(designs: list[Design]) -> Iterator[Design]:
    """The designs, with a number after each name that several share."""
    total, seen = Counter(d.mechanism.name for d in designs), Counter[str]()
    for design in designs:
        name = design.mechanism.name
        seen[name] += 1
        mechanism = replace(design.mechanism, name=f"{name} {seen[name]}")
        yield replace(design, mechanism=mechanism) if total[name] > 1 else design


def _from_easier_request(request: GuideRequest, family: str, progress: Progress) -> list[Design]:
    """Ease one demand at a time until a design gets through, and try to carry that one back.

    Failing that, the refusal says what the eased request reached.
    """
    for eased, template in _easings(request):
        designs = _search(eased, family, QUICK, lambda _: progress(0.5))
        if not designs:
            continue
        carried = [adapted(request, design, lambda _: progress(0.9)) for design in designs[:3]]
        if any(carried):
            return _ranked(request, [design for design in carried if design is not None])
        raise UnreachableError(
            tr(
                template,
                asked=request,
                limits=request.limits,
                found=designs[0].figures,
                asked_speed=100 * (request.speed_tolerance or 0),
                found_speed=100 * designs[0].figures.speed_error,
            )
        )
    raise UnreachableError(
        tr(
            "No {family} four-bar draws this path within these limits, even with one of them eased. "
            "Try another family or sweep, or let the driver rock.",
            family=family,
        )
    )


def _easings(request: GuideRequest) -> Iterator[tuple[GuideRequest, str]]:
    limits = request.limits
    loose = replace(request, tolerance=request.span, even_speed=False)
    if request.speed_tolerance is not None:
        yield (
            replace(request, speed_tolerance=None, even_speed=True),
            mark(
                "No design keeps its speed within {asked_speed:g}%. The steadiest found errs by "
                "{found_speed:.3g}%; a shorter sweep or a wider tolerance gives less."
            ),
        )
    if request.tolerance is not None:
        size = limits.max_size or max(10 * request.span, 2 * request.usual_size)
        yield (
            replace(request, tolerance=None, even_speed=False).limited(max_size=size),
            mark(
                "No design holds the tolerance of {asked.tolerance:g} mm within the limits. The "
                "best found deviates {found.deviation:.3g} mm at a size of {found.size:.4g} mm."
            ),
        )
    if limits.max_size is not None:
        yield (
            (replace(request, even_speed=False) if request.tolerance else loose).limited(
                max_size=None
            ),
            mark(
                "No design fits the largest size of {limits.max_size:g} mm. The smallest found "
                "measures {found.size:.4g} mm and deviates {found.deviation:.3g} mm."
            ),
        )
    if limits.keep_out is not None:
        yield (
            loose.limited(keep_out=None),
            mark(
                "No design stays clear of the keep-out. Without it, one of {found.size:.4g} mm "
                "draws the path. The path itself must lie outside the keep-out."
            ),
        )
    if limits.pivot_region is not None:
        yield (
            loose.limited(pivot_region=None),
            mark(
                "No design has its pivots in the pivot region. Without it, one of "
                "{found.size:.4g} mm draws the path. Both pivots must fit in the region."
            ),
        )
    for angle in (a for a in (75.0, 60.0, 45.0, 25.0, 5.0) if a < limits.min_transmission):
        yield (
            loose.limited(min_transmission=angle),
            mark(
                "No design keeps a transmission angle of {limits.min_transmission:g}°. "
                "{found.transmission:.3g}° can be reached."
            ),
        )
    if request.sweep is not None and request.angle < 360:
        yield (
            replace(loose, sweep=None),
            mark(
                "No design draws the path over a sweep of {asked.sweep:g}°. "
                "One does over {found.sweep:.4g}°."
            ),
        )
