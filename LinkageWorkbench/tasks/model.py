"""A task as data. The panel, the command line and the document's properties are built from it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from solvers import checks
from solvers.errors import InputError
from solvers.messages import mark, shown, tr
from solvers.progress import Progress

if TYPE_CHECKING:
    from solvers.design import Design

Values = dict[str, Any]
Kind = Literal["length", "angle", "number", "integer", "flag", "choice", "text", "data"]


@dataclass(frozen=True)
class Parameter:
    """One value that the user gives. `max_size` is `--max-size` and the property `MaxSize`.

    The name is part of the command line and of saved documents, so it never changes.
    Lengths are millimetres and positive, unless `minimum` says otherwise; angles are degrees.
    A "data" value is anything that JSON holds, usually rows of numbers.
    """

    name: str
    label: str
    kind: Kind
    help: str
    default: Any = None
    """None means "not given": the panel's field may stay empty, unless the value is `required`."""
    required: bool = False
    suggestion: Any = None
    """A typical value, for an optional one that is not given."""
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    positional: bool = False
    advanced: bool = False
    """Folded away in the panel."""
    when: tuple[str, tuple[Any, ...]] | None = None
    """Shown in the panel only while the named parameter has one of these values."""
    load: Callable[[Path], Any] | None = None
    """Reads a "data" value from a file. The command line takes the file's name."""
    parse: Callable[[str], Any] | None = None
    """Reads a "data" value as typed: in the panel, and on the command line without `load`."""
    columns: tuple[str, ...] = ()
    """Headings of a "data" value's rows."""

    def check(self, value: Any) -> Any:
        """`value` in its plain type, or a refusal that names this parameter."""
        name = tr(self.label)
        if value is None:
            if self.required and self.default is None:
                raise InputError(tr("{name} is needed.", name=name))
            return self.default
        if self.kind == "choice":
            return checks.choice(name, value, self.choices)
        if self.kind in ("flag", "text"):
            if not isinstance(value, bool if self.kind == "flag" else str):
                raise InputError(tr("{name} cannot be {value}.", name=name, value=shown(value)))
            return value
        if self.kind == "data":
            from solvers.mechanism_checks import plain_data

            return plain_data(name, {"value": value})["value"]
        low, high = self.bounds
        return (checks.whole if self.kind == "integer" else checks.number)(name, value, low, high)

    @property
    def bounds(self) -> tuple[float, float]:
        low, high = {
            "length": (checks.SHORTEST, checks.LONGEST),
            "integer": (0, 2**31 - 1),
        }.get(self.kind, (-math.inf, math.inf))
        return (
            low if self.minimum is None else self.minimum,
            high if self.maximum is None else self.maximum,
        )


@dataclass(frozen=True, kw_only=True)
class Task:
    """One thing that a designer can ask for. Its icon is `icons/<word>.svg`."""

    word: str
    title: str
    summary: str
    parameters: tuple[Parameter, ...]
    solve: Callable[[Values, Progress], list[Design]]
    """Checked values to designs, best first. Never empty: it raises `LinkageError` instead."""
    columns: tuple[str, ...]
    """The figures to tabulate."""
    accuracy: str | None = None
    """The figure to plot against size; smaller is better."""
    example: Mapping[str, Any] = field(default_factory=dict)
    """The values that the panel opens with, over the defaults."""
    adapt: Callable[[Design, Values, Values, Progress], Design | None] | None = None
    """Quickly carries a design from its old values to new ones; None falls back on `solve`."""
    geometry: str | None = None
    """The module in `document.geometry` that fills in values from the user's selection."""

    def checked(self, values: Mapping[str, Any]) -> Values:
        return check_values(self.parameters, values)


def check_values(parameters: Iterable[Parameter], values: Mapping[str, Any]) -> Values:
    """A checked value for every parameter, with defaults filled in."""
    checked = {p.name: p.check(values.get(p.name)) for p in parameters}
    for name in values.keys() - checked.keys():
        raise InputError(
            tr("{name} is none of {known}.", name=shown(name), known=", ".join(checked))
        )
    return checked


def parse_outline(text: str) -> list[list[float]]:
    """A polygon typed as "x,y x,y x,y ...", or a rectangle as two opposite corners."""
    try:
        numbers = [float(word) for word in text.replace(",", " ").replace(";", " ").split()]
    except ValueError:
        numbers = []
    if len(numbers) < 4 or len(numbers) % 2:
        raise InputError(
            tr('Give a region\'s corners as "x,y x,y ...", not {text}.', text=shown(text))
        )
    if len(numbers) == 4:
        left, low, right, high = numbers
        return [[left, low], [right, low], [right, high], [left, high]]
    return [numbers[i : i + 2] for i in range(0, len(numbers), 2)]


MAX_SIZE = Parameter(
    "max_size",
    mark("Largest size"),
    "length",
    mark("The greatest distance between two points of one link, the frame included."),
    suggestion=250.0,
)
MIN_TRANSMISSION = Parameter(
    "min_transmission",
    mark("Least transmission angle"),
    "angle",
    mark("Small angles raise the pin forces and magnify play."),
    default=20.0,
    minimum=0.0,
    maximum=89.0,
)
ROCKING = Parameter(
    "rocking",
    mark("Driver may rock"),
    "flag",
    mark("Allow a driver that swings to and fro instead of turning fully."),
    default=False,
    advanced=True,
)
PIVOT_REGION = Parameter(
    "pivot_region",
    mark("Pivot region"),
    "data",
    mark('Where the fixed pivots may be: corners "x,y x,y ..." in mm; two make a rectangle.'),
    advanced=True,
    parse=parse_outline,
    columns=("x", "y"),
)
KEEP_OUT = Parameter(
    "keep_out",
    mark("Keep-out"),
    "data",
    mark('Where no link may pass: corners "x,y x,y ..." in mm; two make a rectangle.'),
    advanced=True,
    parse=parse_outline,
    columns=("x", "y"),
)
SEED = Parameter(
    "seed",
    mark("Seed"),
    "integer",
    mark("Another seed starts the search elsewhere; the same seed gives the same designs."),
    default=0,
    advanced=True,
)
LIMITS = (MAX_SIZE, MIN_TRANSMISSION)
"""What every search takes."""
PLACED_LIMITS = (*LIMITS, ROCKING, PIVOT_REGION, KEEP_OUT, SEED)
"""What a search takes when its target has a place in the plane."""
