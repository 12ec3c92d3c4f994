"""Arrays as Python, NumPy, R, MATLAB, Julia and C print them."""

import re
from itertools import islice

from hkdist.errors import InputError
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables import oversize
from hkdist.formats.tables.cells import Row, trimmed

_START = re.compile(r"\s*(?:[\w.]+\s*=\s*)?(?:[\w.]*(?:array|tensor|matrix)\s*\()?\s*[(\[{]")
_R_HEADER = re.compile(r"\s*\[,1\]")
_GROUP = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_WRAPPED_NUMBER = re.compile(r"np\.\w+\(([^()]*)\)")
_TOKEN = re.compile(r"'([^']*)'|\"([^\"]*)\"|([^\s,]+)")


def is_printed_array(text: str) -> bool:
    """Whether the text starts and ends as a bracketed array, or starts as R prints a matrix."""
    closes = re.search(r"[)\]}][,;]?\s*$", text[-200:])
    return bool(_R_HEADER.match(text) or (_START.match(text[:500]) and closes))


def _r_rows(text: str) -> list[Row]:
    """R breaks a wide matrix into blocks, each with all the rows."""
    rows: dict[str, Row] = {}
    for line, content in enumerate(text.split("\n"), 1):
        label, *cells = content.split() or ["[,"]
        if not label.startswith("[,"):
            rows.setdefault(label, Row(line, [])).cells += cells
    return list(rows.values())


def printed_rows(text: str, options: ReadOptions) -> list[Row]:
    """A row for each innermost pair of brackets, or for each line within a single pair."""
    if "..." in text or "…" in text:
        raise InputError(
            "the array was printed with rows left out (...); save it with numpy.savetxt"
        )
    if _R_HEADER.match(text):
        return trimmed([row for row in _r_rows(text) if row.cells])
    text = _WRAPPED_NUMBER.sub(r"\1", text)
    rows, line, counted = [], 1, 0
    is_single = len(list(islice(_GROUP.finditer(text), 2))) == 1
    for group in _GROUP.finditer(text):
        line, counted = line + text.count("\n", counted, group.start()), group.start()
        parts = re.split(r"[;\n]", group[1]) if is_single else [group[1]]
        for part in parts:
            if cells := ["".join(token) for token in _TOKEN.findall(part)]:
                rows.append(Row(line, cells))
                if len(rows) == oversize.head_length():
                    oversize.check_head(rows, options)
    return trimmed([row for row in rows if any(row.cells)])
