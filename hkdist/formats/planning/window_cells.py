"""The cells of opening hours: one end of a window, or both ends."""

import datetime as dt
import re
import unicodedata

from hkdist.formats.basics import numbers, times
from hkdist.formats.basics.vocabulary import plain

Ends = tuple[str, str]
"""The texts of the earliest and the latest time. An empty one is no limit."""

_NO_LIMIT = re.compile(
    r"any ?(time)?|all ?day|always|open|flexible|24/7|24 ?(h|hrs|hours)|none|null|nan|-?inf|∞|\*"
    r"|ganztags|ganztagig|jederzeit"
)
_FROM = re.compile(r"(?i)(?:not before|from|after|between|ab|von|de|dès|après|desde|dalle|>=?|≥) ?")
_UNTIL = re.compile(r"(?i)(?:not after|before|by|until|till|to|bis|avant|hasta|entro|<=?|≤) ?")
_BETWEEN = re.compile(r"(?i)[-–—~〜/,;]|\.\.+|->|→| (?:to|until|till|and|bis|à|a|alle|tot|до) | ")
_NEXT_WINDOW = re.compile(r"(?i)[,;|&/+\n]| (?:and|or|und|et|y|e) | ")
_LONGEST = 200


def moment_in(text: str, day_first: bool = True) -> times.Moment | None:
    """As `times.parse_moment`, with the forms in which workbooks hold times past midnight."""
    if early := re.fullmatch(r"(1899-12-3[01]|1900-01-0[1-9])[ T](.*)", text):
        time = times.parse_clock(early[2])
        days = int(early[1][-1]) if early[1].startswith("1900") else 0
        return None if time is None else time + dt.timedelta(days=days)
    if " day" in text and ":" in text and (seconds := times.parse_duration(text)) is not None:
        return dt.timedelta(seconds=seconds)
    return times.parse_moment(text, day_first)


def is_moment(text: str) -> bool:
    """Whether the text is a time of day or a date."""
    return moment_in(text) is not None or moment_in(text, day_first=False) is not None


def is_no_limit(text: str) -> bool:
    """Whether the text is empty, or says "any time"."""
    return not text or _NO_LIMIT.fullmatch(plain(text[:30])) is not None


def is_end(text: str) -> bool:
    """Whether the text can be one end of a window."""
    return is_no_limit(text) or numbers.looks_numeric(text) or is_moment(text)


def _bare(text: str) -> str:
    return text.strip(" []()'\"")


def _with_shared_half(opens: str, closes: str) -> Ends:
    """In "1-5 pm", the afternoon holds for both."""
    if re.search(r"(?i)p\.?m?\.?$", closes) and re.fullmatch(r"[0-9:.]+", opens):
        first, last = times.parse_clock(f"{opens} pm"), times.parse_clock(closes)
        if first is not None and last is not None and first < last:
            return f"{opens} pm", closes
    return opens, closes


def _one_window(text: str) -> Ends | None:
    text = _bare(text)
    if (word := _UNTIL.match(text)) and text[word.end() :] and is_end(text[word.end() :]):
        return "", text[word.end() :]
    if word := _FROM.match(text):
        text = text[word.end() :]
        if text and is_end(text):
            return text, ""
    marks = sorted(_BETWEEN.finditer(text), key=lambda mark: mark[0] == " ")
    for mark in marks:
        opens, closes = _bare(text[: mark.start()]), _bare(text[mark.end() :])
        is_date_and_time = mark[0] in " ," and is_moment(text)
        if is_end(opens) and is_end(closes) and not is_date_and_time:
            return _with_shared_half(opens, closes)
    return None


def windows_in(cell: str) -> list[Ends] | None:
    """The windows in "8:00-12:00", "before 10 am", "[480, 600]" or "8-12, 14-18"."""
    text = unicodedata.normalize("NFKC", cell)
    if is_no_limit(text):
        return []
    if len(text) > _LONGEST or numbers.looks_numeric(text):
        return None
    if only := _one_window(text):
        return [only]
    for mark in _NEXT_WINDOW.finditer(text):
        first = _one_window(text[: mark.start()])
        if first and any(first) and re.search(r"[0-9]", text[mark.end() :]):
            rest = windows_in(text[mark.end() :].lstrip(" ,;"))
            return [first, *rest] if rest else None
    return None
