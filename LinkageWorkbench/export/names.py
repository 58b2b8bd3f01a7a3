"""Users' text made safe for file names and spreadsheet cells."""

import re
import unicodedata

from ..parts.kit import Part

LONGEST_BYTES = 80
_DEVICES = re.compile(r"(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³])(\.|$)", re.IGNORECASE)


def safe_name(text: str, fallback: str = "linkage") -> str:
    """One file name, without an ending, that is legal on Windows, macOS and Linux."""
    kept = (
        c if unicodedata.category(c)[0] in "LMN" or c in "-_+=.()" else " "
        for c in unicodedata.normalize("NFC", text)
    )
    name = "-".join("".join(kept).split())
    name = name.encode()[:LONGEST_BYTES].decode(errors="ignore").strip("-.")
    return f"_{name}" if _DEVICES.match(name) else name or fallback


def part_stem(part: Part) -> str:
    """Such as "03-crank". The mark keeps it apart from others, also where case is ignored."""
    return f"{safe_name(part.mark, '0').zfill(2)}-{safe_name(part.label, part.kind)}"


def cell_text(text: str) -> str:
    """For a CSV cell: an apostrophe stops a spreadsheet from running it as a formula."""
    is_formula = text.lstrip().startswith(tuple("=+-@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if is_formula else text
