"""Lines of bare numbers, as people and spreadsheets change them, made plain again."""

import re

from hkdist.formats.basics import numbers
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.plain_text.tsplib_sections import Section

_SPACES = str.maketrans(dict.fromkeys(';|"\xa0', " "))


def without_comments(text: str) -> str:
    """The lines keep their numbers."""
    return re.sub(r"#.*", "", text)


def number_section(text: str, options: ReadOptions, first_line: int = 1) -> Section:
    """The text with only spaces between its numbers, and points as their decimal marks."""
    text = without_comments(text)
    if options.delimiter:
        text = text.replace(options.delimiter, " ")
    # A comma parts the numbers unless something else does, in a line that has one within a word.
    commas_are_marks = "," in text and re.search(
        r'(?m)^(?=.*\d,\d).*\d(?:"?[ \t;|]+"?|",")-?\d', text
    )
    if not commas_are_marks and options.decimal != ",":
        return Section("", text.replace(",", " ").translate(_SPACES), first_line)
    text = re.sub(r"(?<!\d),|,(?!\d)", " ", text).translate(_SPACES)
    cells = ((line, word) for line, words in Section("", text, first_line).rows() for word in words)
    if (options.decimal or numbers.decimal_mark(cells, " ")) == ",":
        text = re.sub(r"(?<=\d)\.(?=\d{3}\b)", "", text).replace(",", ".")
    else:
        text = re.sub(r"(?<=\d),(?=\d{3}\b)", "", text)
    return Section("", text, first_line)
