"""The one reader for tables of numbers, as people really save or type them.

    read_table(path, POINTS)      parse_table("0,0; 10,5; 20,0", POINTS)

Both give rows of floats in millimetres and degrees, or a refusal that names the line.
"""

import csv
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from .errors import InputError
from .messages import shown, tr
from .table_cells import UNITS, Quantity, heading, plain_text, quantity
from .text_files import LARGEST_FILE, FilePath, read_text

MOST_ROWS = 100_000
LONGEST_PREAMBLE = 200
LONGEST_LINE = 10_000


@dataclass(frozen=True)
class Column:
    """`names` are the headings that mean it. `kind` is "length", "angle" or "number"."""

    names: tuple[str, ...]
    kind: str


Layout = tuple[Column, ...]
Line = tuple[int, list[str]]
"""A line's number in the file, and its cells."""


def _column(names: str, kind: str) -> Column:
    return Column(tuple(names.split()), kind)


def _axis(letter: str) -> Column:
    words = ("pos", "position", "coord", "coordinate", "koordinate", "value", "point", "p")
    names = [name for word in words for name in (letter + word, word + letter)]
    return Column((letter, *names), "length")


_X, _Y, _Z = _axis("x"), _axis("y"), _axis("z")
_ANGLE = _column(
    "angle angles theta phi alpha θ φ α a ang deg degrees rad radians crank crankangle timing "
    "turn rotation rot rz orientation tilt bodyangle winkel kurbelwinkel angolo angulo ángulo",
    "angle",
)

# Each kind of table lists the layouts that it may have, the fullest first.
POINTS: tuple[Layout, ...] = ((_X, _Y, _ANGLE), (_X, _Y))
POSES: tuple[Layout, ...] = ((_X, _Y, _ANGLE),)
FUNCTION_VALUES: tuple[Layout, ...] = (
    (_column("x input in", "number"), _column("y output out f fx value", "number")),
)
NORMALS: tuple[Layout, ...] = (
    tuple(_column(f"n{a} {a} normal{a} {b}", "number") for a, b in ("xi", "yj", "zk")),
    (_column("first angle1", "angle"), _column("second angle2", "angle")),
)


def read_table(path: FilePath, layouts: Sequence[Layout]) -> list[list[float]]:
    """The rows of a file, in whichever of `layouts` it has."""
    text = read_text(path)
    try:
        return parse_table(text, layouts)
    except InputError as error:
        raise InputError(tr("{name}: {cause}", name=Path(path).name, cause=error)) from None


def parse_table(text: str, layouts: Sequence[Layout]) -> list[list[float]]:
    """The rows of a text. On a single line, semicolons or spaces may part the rows."""
    lines = _lines(text)
    delimiter = _delimiter([line for _, line in lines[: LONGEST_PREAMBLE + 50]])
    rows = [(number, _splitter(delimiter)(line)) for number, line in lines]
    layout, places, units, body = _arrange([row for row in rows if any(row[1])], layouts)
    if len(body) > MOST_ROWS:
        raise _too_long()
    columns = [
        [_cell(line, place, column) for line in body]
        for place, column in zip(places, layout, strict=True)
    ]
    _refuse_doubt(columns, places, body, delimiter)
    values = []
    for column, unit, cells in zip(layout, units, columns, strict=True):
        values.append([_converted(cell, column, unit) for cell in cells])
    return [list(row) for row in zip(*values, strict=True)]


def _lines(text: object) -> list[tuple[int, str]]:
    if not isinstance(text, str):
        raise InputError(tr("A table must be text, not {value}.", value=shown(text)))
    if len(text) > LARGEST_FILE:
        raise _too_long()
    lines: list[tuple[int, str]] = []
    number, position, text = 1, 0, plain_text(text).replace("\r\n", "\n").replace("\r", "\n")
    for found in re.finditer(r"[^\n]+", text):
        number, position = number + text.count("\n", position, found.start()), found.start()
        if found[0].strip(' \t,;|"'):
            lines.append((number, found[0]))
        if len(lines) > MOST_ROWS + LONGEST_PREAMBLE:
            raise _too_long()
    if len(lines) == 1:
        number, line = lines[0]
        parts = re.split(r";|(?<=[)\]])[ ,]*(?=[(\[])", line, maxsplit=MOST_ROWS + 1)
        if len(parts) == 1 and all("," in word.strip(",") for word in line.split()):
            parts = line.split(maxsplit=MOST_ROWS + 1)
        lines = [(number, part) for part in parts]
    for number, line in lines:
        if len(line) > LONGEST_LINE:
            raise InputError(tr("Line {line} is too long to be a row of a table.", line=number))
    return lines


def _too_long() -> InputError:
    return InputError(tr("The table has more than {most:,} rows; thin it out.", most=MOST_ROWS))


def _delimiter(lines: list[str]) -> str:
    """The delimiter that makes the most rows of numbers. A comma must beat the others."""

    def score(delimiter: str) -> tuple[int, int]:
        rows = [[c for c in _splitter(delimiter)(line) if c] for line in lines]
        counts = [(sum(quantity(c) is not None for c in row), len(row)) for row in rows]
        return sum(n >= 2 for n, _ in counts), sum(2 <= n == cells for n, cells in counts)

    scores = {delimiter: score(delimiter) for delimiter in "\t;|, "}
    for delimiter in "\t;|":
        # One bad cell must not make "1,5;x;2,5" look like a row parted by commas.
        if 2 * scores[delimiter][0] > max(rows for rows, _ in scores.values()):
            tabs_only_align = delimiter == "\t" and scores[" "] > scores[delimiter]
            return " " if tabs_only_align else delimiter
    return max(", ", key=scores.__getitem__)


def _splitter(delimiter: str) -> Callable[[str], list[str]]:
    def split(line: str) -> list[str]:
        line = re.sub(r"(?<=\d)\s+(#|//).*", "", line) if "#" in line or "/" in line else line
        if line.lstrip().startswith(("(", "[")):
            line = re.sub(r"[(\[]|[)\]],?", "", line)
        if delimiter == " ":
            return _words(line)
        cells = line.split(delimiter)
        if '"' in line:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            if len(cells) == 1:  # a whole row in one pair of quotes
                cells = cells[0].split(delimiter)
        return [cell.strip() for cell in cells]

    return split


def _words(line: str) -> list[str]:
    """Cells parted by spaces. A unit, minutes or seconds stay with what they follow."""
    cells: list[str] = []
    is_header = not any(c.isdigit() for c in line)
    for word in (line.lstrip().removeprefix("# ") if is_header else line).split():
        word = word[1:-1] if len(word) > 2 and word[0] == word[-1] == '"' else word
        is_unit = (word.lower() in UNITS or word[0] in "([") and not _is_units(cells[:1])
        if cells and (is_unit or ("°" in cells[-1] and re.match(r"[\d.,]+['′’\"″”]", word))):
            cells[-1] += " " + word
        else:
            cells.append(word)
    return cells


def _is_units(cells: list[str]) -> bool:
    words = [cell.strip("()[] ").lower() for cell in cells if cell.strip("-")]
    return bool(words) and all(word in UNITS for word in words)


def _is_comment(cells: list[str]) -> bool:
    first = next(cell for cell in cells if cell)
    return first.startswith(("#", "//", "%")) and not first.startswith(_SHEET_ERRORS)


_SHEET_ERRORS = ("#N/A", "#DIV", "#VALUE", "#REF", "#NUM", "#NAME", "#WERT", "#NV", "#####")


def _numbers(cells: list[str]) -> int:
    return sum(quantity(cell) is not None for cell in cells)


def _arrange(
    rows: list[Line], layouts: Sequence[Layout]
) -> tuple[Layout, list[int], list[str], list[Line]]:
    """The table's layout, where each of its columns is, their units, and the rows of data."""
    top = rows[:LONGEST_PREAMBLE]
    named = next((i for i, row in enumerate(top) if _by_name(row, layouts)), None)
    data = [i for i, (_, cells) in enumerate(top) if _numbers(cells) > 1 and not _is_comment(cells)]
    if named is not None and data[:2] and len([i for i in data if i < named]) < 2:
        start = named + 1
    elif data:
        start = data[0]
    else:
        wanted = ", ".join(column.names[0] for column in layouts[-1])
        raise InputError(tr("There are no rows of numbers. Each needs {names}.", names=wanted))
    unit_row = None
    if start < len(rows) and _is_units(rows[start][1]):
        start += 1
    above = rows[:start]
    if above and _is_units(above[-1][1]):
        unit_row = above.pop()[1]
    header = above[-1] if above else None
    body = [
        row
        for row in rows[start:]
        if not _is_comment(row[1])
        and "".join(row[1]).strip("-=:+")
        and (header is None or row[1] != header[1])
    ]
    while body and sum(map(bool, body[-1][1])) == 1 and not _numbers(body[-1][1]):
        body.pop()  # a closing remark
    if not body:
        raise InputError(tr("There are no rows under the header."))
    found = header and _by_name(header, layouts)
    if header and found:
        layout, places = _under_header(header, body, layouts)
    else:
        if header and (_is_comment(header[1]) or _width(header) != _width(body[0])):
            header = None
        if header and _numbers(header[1]):
            body, header = [header, *body], None  # a faulty first row is not a title
        layout, places = _by_order(header, body, layouts)
    title = " ".join(" ".join(cells) for _, cells in above)
    return layout, places, _units(layout, places, header, unit_row, title), body


def _width(line: Line) -> int:
    """The number of cells up to the last one that is filled."""
    return max(place for place, cell in enumerate(line[1]) if cell) + 1


def _by_name(header: Line, layouts: Sequence[Layout]) -> list[tuple[Layout, list[int]]]:
    """The layouts whose every column the header names."""
    names = [heading(cell)[0] for cell in header[1]]
    found = []
    for layout in layouts:
        places = [next((names.index(n) for n in c.names if n in names), -1) for c in layout]
        if -1 not in places:
            found.append((layout, places))
    return found


def _under_header(
    header: Line, body: list[Line], layouts: Sequence[Layout]
) -> tuple[Layout, list[int]]:
    names = [heading(cell)[0] for cell in header[1]]
    for line in body:
        if _width(line) > len(names):
            raise _ragged(line, header)
    matches = _by_name(header, layouts)
    filled = (m for m in matches if any(_text(line, m[1][-1]) for line in body))
    layout, places = next(filled, matches[-1])
    for place in places:
        if names.count(names[place]) > 1:
            raise InputError(
                tr("Line {line} names two columns {name}.", line=header[0], name=names[place])
            )
    if _X in layout and (height := _by_name(header, [(_Z,)])):
        place = height[0][1][0]
        levels = [_cell(line, place, _Z).value if _text(line, place) else 0.0 for line in body]
        for line, level in zip(body, levels, strict=True):
            if abs(level - levels[0]) > 1e-6:
                raise InputError(
                    tr("Line {line}: z changes, but the points must share one.", line=line[0])
                )
    return layout, places


def _by_order(
    header: Line | None, body: list[Line], layouts: Sequence[Layout]
) -> tuple[Layout, list[int]]:
    """Without names that we know, the columns of numbers are taken as they come."""
    first = body[0]
    for line in body:
        if _width(line) != _width(first):
            raise _ragged(line, first)
    places = [
        place
        for place in range(_width(first))
        if any(quantity(_text(line, place)) is not None for line in body[:50])
    ]
    counter = [_text(line, places[0]) for line in body]
    counts = any(counter == [str(i + base) for i in range(len(body))] for base in (0, 1))
    by_width = {len(layout): layout for layout in layouts}
    if counts and len(places) - 1 in by_width:
        if len(places) not in by_width:
            places = places[1:]
        elif len(body) > 4:
            raise InputError(
                tr(
                    "Line {line}: the first column may number the rows or be {name}. "
                    "Add a header that names the columns.",
                    line=first[0],
                    name=layouts[0][0].names[0],
                )
            )
    layout = by_width.get(len(places))
    known = header and [heading(_text(header, place))[0] for place in places]
    misplaced = (
        layout
        and known
        and any(
            name in other.names and other is not column
            for name, column in zip(known, layout, strict=True)
            for other in ((*layout, _Z) if _X in layout else layout)
        )
    )
    if layout is None or misplaced:
        raise InputError(
            tr(
                "Line {line} has the columns {found}; expected {wanted}. A header can name them. "
                "With decimal commas, part the columns by semicolons.",
                line=(header or first)[0],
                found=shown(" | ".join((header or first)[1]), 80),
                wanted=" / ".join(", ".join(c.names[0] for c in layout) for layout in layouts),
            )
        )
    return layout, places


def _ragged(line: Line, model: Line) -> InputError:
    return InputError(
        tr(
            "Line {line} has {count} cells, but line {other} has {expected}. "
            "With decimal commas, part the columns by semicolons.",
            line=line[0],
            count=_width(line),
            other=model[0],
            expected=_width(model),
        )
    )


def _units(
    layout: Layout, places: list[int], header: Line | None, unit_row: list[str] | None, title: str
) -> list[str]:
    """Each column's unit: from its heading, a row of units, its neighbour or the title."""
    units = []
    for column, place in zip(layout, places, strict=True):
        name, unit = heading(_text(header, place)) if header else ("", "")
        if unit_row and not unit:
            unit = _text((0, unit_row), place).strip("()[]- ").lower()
        if column.kind == "angle" and not unit and name in UNITS:
            unit = name
        if unit and column.kind != "number" and UNITS.get(unit, ("",))[0] != column.kind:
            raise InputError(
                tr(
                    "Line {line}: {unit} is not a unit for {name}. "
                    "Lengths may be in mm, cm, m, in or ft, and angles in deg or rad.",
                    line=header[0] if header else 1,
                    unit=shown(unit),
                    name=column.names[0],
                )
            )
        units.append(unit)
    stated = re.findall(r"\b(?:units?\W+|in |\()(\w+)", title.lower())
    known = [unit for unit in units + stated if unit in UNITS]
    return [
        unit or next((other for other in known if UNITS[other][0] == column.kind), "")
        for unit, column in zip(units, layout, strict=True)
    ]


def _text(line: Line, place: int) -> str:
    return line[1][place] if place < len(line[1]) else ""


def _cell(line: Line, place: int, column: Column) -> Quantity:
    text, name = _text(line, place), column.names[0]
    cell = quantity(text, angle=column.kind == "angle" or "°" in text)
    if not text:
        raise InputError(tr("Line {line} has no {name}.", line=line[0], name=name))
    if cell is None or abs(cell.value) > 1e300:
        template = tr("Line {line}: {name} must be a finite number, not {value}.")
    elif cell.unit and column.kind not in ("number", UNITS[cell.unit][0]):
        template = tr("Line {line}: {value} has the wrong unit for {name}.")
    else:
        return cell
    raise InputError(template.format(line=line[0], name=name, value=shown(text)))


def _refuse_doubt(
    columns: list[list[Quantity]], places: list[int], body: list[Line], delimiter: str
) -> None:
    """A cell such as 1,234 is a decimal only if the rest of the table agrees."""
    certain = {cell.mark for cells in columns for cell in cells if cell.mark and not cell.doubtful}
    marks = {cell.mark for cells in columns for cell in cells} - {""}
    accepted = certain or ({","} if marks == {","} and delimiter == ";" else {"."})
    for cells, place in zip(columns, places, strict=True):
        for cell, line in zip(cells, body, strict=True):
            if cell.doubtful and cell.mark not in accepted:
                raise InputError(
                    tr(
                        "Line {line}: {value} may be {small:g} or {large:g}. "
                        "Save the numbers without thousands separators, or with decimal points.",
                        line=line[0],
                        value=shown(_text(line, place)),
                        small=cell.value,
                        large=1000 * cell.value,
                    )
                )


def _converted(cell: Quantity, column: Column, unit: str) -> float:
    unit = cell.unit or unit
    return cell.value * UNITS[unit][1] if unit and column.kind != "number" else cell.value
