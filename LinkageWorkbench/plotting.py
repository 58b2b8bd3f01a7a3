"""Plots drawn with matplotlib, and saved as CSV, PNG or SVG. No Qt; matplotlib loads on use."""

from __future__ import annotations

import io
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from solvers.errors import InputError, LinkageError
from solvers.messages import shown, tr

from .export.single_file import csv_bytes, write_whole

if TYPE_CHECKING:
    from solvers.analysis.pictures import Plot

CURVE_COLOURS = ("#3b82d0", "#e8821e", "#3a9d5d", "#d1495b", "#9467bd", "#17a2b8", "#8a929b")
LINE_STYLES = ("-", "--", ":", "-.")
LONGEST_LEGEND = 12


def draw_plot(
    axes: Any, plot: Plot, colour: str = "#202428", *, font_size: float = 9, title: bool = True
) -> None:
    """Draw `plot` on matplotlib `axes`, with its text and frame in `colour`."""
    # Without parse_math, a link called "$x" would be read as a formula.
    text = {"color": colour, "fontsize": font_size, "parse_math": False}
    axes.set_facecolor("none")
    if plot.band is not None:
        axes.axvspan(*sorted(plot.band), color=CURVE_COLOURS[2], alpha=0.15, linewidth=0)
    lines = []
    for index, values in enumerate(plot.curves.values()):
        lap, shade = divmod(index, len(CURVE_COLOURS))
        style = "none" if plot.dots else LINE_STYLES[lap % len(LINE_STYLES)]
        lines += axes.plot(
            plot.x,
            values,
            color=CURVE_COLOURS[shade],
            linestyle=style,
            linewidth=1.5,
            marker="o" if plot.dots else None,
            markersize=4,
        )
    if title:
        axes.set_title(plot.title, **text | {"fontsize": font_size + 1})
    axes.set_xlabel(plot.x_label, **text)
    axes.set_ylabel(plot.y_label, **text)
    axes.margins(x=0.05 if plot.dots else 0)
    axes.ticklabel_format(useOffset=False, scilimits=(-4, 6))
    if plot.over_turns:
        axes.locator_params(axis="x", steps=[1, 1.5, 3, 4.5, 6, 9, 10], nbins=7)
    axes.tick_params(colors=colour, labelsize=font_size)
    axes.yaxis.get_offset_text().set(color=colour, fontsize=font_size)
    axes.grid(color=colour, alpha=0.15, linewidth=0.6)
    for side, spine in axes.spines.items():
        spine.set(color=colour, alpha=0.6, visible=side in ("left", "bottom"))
    if len(lines) > 1:
        _legend(axes, lines[:LONGEST_LEGEND], list(plot.curves), text)


def save_plot(plot: Plot, path: str | os.PathLike[str]) -> Path:
    """Write `plot` as CSV, PNG or SVG, by the name's ending."""
    path = Path(path)
    kind = path.suffix.lower().lstrip(".")
    if kind == "csv":
        columns = [f"{name}: {plot.y_label}" for name in plot.curves]
        rows = zip(plot.x, *plot.curves.values(), strict=True)
        return write_whole(path, csv_bytes([plot.x_label, *columns], rows))
    if kind not in ("png", "svg"):
        raise InputError(
            tr("A plot is saved as .csv, .png or .svg, not as {name}.", name=shown(path.name))
        )
    figure = new_figure(figsize=(8, 4.5), dpi=150, facecolor="white")
    draw_plot(figure.add_subplot(), plot)
    picture = io.BytesIO()
    with quiet_fonts():
        figure.savefig(picture, format=kind, metadata={"Date": None} if kind == "svg" else None)
    return write_whole(path, picture.getvalue())


def new_figure(**options: Any) -> Any:
    """A matplotlib figure that belongs to no window."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise LinkageError(
            tr("Drawing plots needs matplotlib. Install it with: pip install matplotlib")
        ) from None
    return Figure(layout="constrained", **options)


@contextmanager
def quiet_fonts() -> Iterator[None]:
    """Draw without warnings about letters that the font lacks, or a cramped layout."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout", UserWarning)
        yield


def _legend(axes: Any, lines: list[Any], names: list[str], text: dict[str, Any]) -> None:
    # The labels are set afterwards: matplotlib drops one that starts with "_".
    legend = axes.legend(
        lines,
        ["x"] * len(lines),
        ncols=min(len(lines), max(1, 36 // (4 + max(map(len, names))))),
        frameon=False,
        fontsize=text["fontsize"],
        handlelength=1.2,
        handletextpad=0.4,
        columnspacing=1.0,
        borderaxespad=0,
        loc="lower right",
        bbox_to_anchor=(1, 1),
    )
    for label, name in zip(legend.get_texts(), names, strict=False):
        label.set(text=name, **text)
    if heading := axes.get_title():
        axes.set_title("")
        axes.set_title(heading, loc="left", **text | {"fontsize": text["fontsize"] + 1})
