"""Several PDFs as one. It reads only what Qt writes: plain objects, and one table of offsets."""

import re
from collections.abc import Iterable
from itertools import pairwise

_REFERENCE = re.compile(rb"\b(\d+) 0 R\b")
_CATALOGUE, _BOOK = 1, 2


def bound(documents: Iterable[bytes]) -> bytes:
    """Each document's tree of pages becomes a branch of a new tree."""
    bodies = [b"<< /Type /Catalog /Pages %d 0 R >>" % _BOOK, b""]
    branches, count = [], 0
    for document in documents:
        objects = _objects(document)
        numbers = {old: new for new, old in enumerate(objects, len(bodies) + 1)}
        for old, body in objects.items():
            head, keyword, stream = body.partition(b"\nstream")
            head = _renumbered(head, numbers)
            if pages := re.search(rb"(?s)/Type\s*/Pages\b.*?/Count (\d+)", head):
                head = head.replace(b"<<", b"<< /Parent %d 0 R" % _BOOK, 1)
                branches.append(b"%d 0 R" % numbers[old])
                count += int(pages[1])
            bodies.append(head + keyword + stream)
    bodies[_BOOK - 1] = b"<< /Type /Pages /Kids [%b] /Count %d >>" % (b" ".join(branches), count)

    book, table = bytearray(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n"), [b"0000000000 65535 f \n"]
    for number, body in enumerate(bodies, 1):
        table.append(b"%010d 00000 n \n" % len(book))
        book += b"%d 0 obj\n%b\nendobj\n" % (number, body)
    ending = b"xref\n0 %d\n%btrailer\n<< /Size %d /Root %d 0 R >>\nstartxref\n%d\n%%%%EOF\n"
    return bytes(book) + ending % (len(table), b"".join(table), len(table), _CATALOGUE, len(book))


def _objects(document: bytes) -> dict[int, bytes]:
    """What lies between "obj" and "endobj", by the object's number."""
    table = int(document.rpartition(b"startxref")[2].split()[0])
    starts = sorted(int(start) for start in re.findall(rb"(\d{10}) \d{5} n", document[table:]))
    objects = {}
    for start, end in pairwise([*starts, table]):
        heading, _, rest = document[start:end].partition(b" 0 obj")
        objects[int(heading)] = rest.rpartition(b"endobj")[0].strip()
    return objects


def _renumbered(text: bytes, numbers: dict[int, int]) -> bytes:
    def reference(match: re.Match[bytes]) -> bytes:
        number = numbers.get(int(match[1]))
        return b"%d 0 R" % number if number else b"null"

    return _REFERENCE.sub(reference, text)
