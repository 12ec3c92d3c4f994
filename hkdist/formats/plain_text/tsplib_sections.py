"""Splits a TSPLIB file into its keywords and sections."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hkdist.errors import InputError
from hkdist.instances.metrics import Floats

_KEYWORDS = (
    "NAME|TYPE|COMMENT|DIMENSION|CAPACITY|EDGE_WEIGHT_TYPE|EDGE_WEIGHT_FORMAT|EDGE_DATA_FORMAT|"
    "NODE_COORD_TYPE|DISPLAY_DATA_TYPE|VEHICLES|SALESMEN"
)
_SIGNATURE = re.compile(rf"(?im)^[^\S\n]*(?:(?:{_KEYWORDS})[^\S\n]*:|[A-Z_]+_SECTION\b)")
# Some of TSPLIB's own files leave the ending _SECTION out.
_BARE = r"(?:FIXED_EDGES|NODE_COORD|EDGE_WEIGHT|EDGE_DATA|DISPLAY_DATA)(?=[^\S\n]*(?::|$))"
_HEADING = re.compile(
    rf"(?im)^[^\S\n]*(?=[A-Z_])(?:([A-Z_]+_SECTION|{_BARE}|EOF)\b[^\S\n]*:?"
    rf"|({_KEYWORDS}|[A-Z_]+(?=[^\S\n]*:))\b(.*))"
)


@dataclass(frozen=True)
class Section:
    """The text under one of a TSPLIB file's headings, and where it starts."""

    name: str
    text: str
    first_line: int

    def line_of(self, token: int) -> int:
        """The file's line that holds the section's word of this number."""
        for offset, line in enumerate(self.text.split("\n")):
            token -= len(line.split())
            if token < 0:
                return self.first_line + offset
        return self.first_line

    def numbers(self) -> Floats:
        """Every number in the section, wherever the lines break."""
        blocks = []
        start = done = 0
        while start < len(self.text):  # in blocks: the tokens take far more memory than the text
            end = self.text.find("\n", start + (1 << 20)) + 1 or len(self.text)
            tokens = self.text[start:end].split()
            try:
                if "_" in self.text[start:end]:
                    raise ValueError
                blocks.append(np.array(tokens, float))
            except ValueError:
                wrong = next(i for i, token in enumerate(tokens) if not _is_number(token))
                where = f"line {self.line_of(done + wrong)}"
                raise InputError(f"{where}: {tokens[wrong][:40]!r} is not a number") from None
            start, done = end, done + len(tokens)
        return np.concatenate(blocks) if blocks else np.empty(0)

    def lists(self, numbers: Sequence[int]) -> list[list[int]]:
        """Lists of the cities with these numbers, each ended by -1, as positions."""
        position = {float(number): index for index, number in enumerate(numbers)}
        lists: list[list[int]] = [[]]
        for token, number in enumerate(self.numbers().tolist()):
            if number == -1:
                lists.append([])
            elif number in position:
                lists[-1].append(position[number])
            else:
                raise InputError(f"line {self.line_of(token)}: there is no city {number:g}")
        return [cities for cities in lists if cities]

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The number and the words of each line that has any."""
        for number, line in enumerate(self.text.split("\n"), self.first_line):
            if words := line.split():
                yield number, words


def _is_number(token: str) -> bool:
    try:
        float(token)
    except ValueError:
        return False
    return "_" not in token


def is_tsplib(text: str) -> bool:
    """Whether the text has TSPLIB's keywords or sections."""
    head = text[:100_000]
    return len(_SIGNATURE.findall(head)) > 1 or bool(re.search(r"(?im)^ *\w+_SECTION\b", head))


def split_sections(text: str) -> tuple[dict[str, str], dict[str, Section]]:
    """The keywords with their values, and the sections by name."""
    keywords: dict[str, str] = {}
    sections: dict[str, Section] = {}
    headings = list(_HEADING.finditer(text))
    line = counted = 0
    ends = [*(heading.start() for heading in headings[1:]), len(text)]
    for heading, end in zip(headings, ends, strict=False):
        line, counted = line + text.count("\n", counted, heading.end()), heading.end()
        name = (heading[1] or heading[2]).upper()
        if name == "EOF":
            break
        body = text[heading.end() : end]
        if heading[1]:
            name = name.removesuffix("_SECTION") + "_SECTION"
            if name in sections:
                raise InputError(f"line {line + 1}: {name} appears twice")
            sections[name] = Section(name, body, line + 1)
            continue
        value = heading[3].strip().removeprefix(":").strip()
        if keywords.setdefault(name, value) != value and name != "COMMENT":
            raise InputError(f"line {line + 1}: {name} appears twice, with different values")
        if name != "COMMENT" and re.search(r"(?m)^\s*[-+]?\d", body):
            raise InputError(f"the numbers after line {line + 1} belong to no section")
    return keywords, sections
