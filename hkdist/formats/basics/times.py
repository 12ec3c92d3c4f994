"""Clock times, dates and durations as people and spreadsheets write them."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable

from hkdist.errors import InputError
from hkdist.formats.basics.vocabulary import plain
from hkdist.instances.clock import DAY, Clock

Moment = dt.datetime | dt.date | dt.timedelta
"""A date with a time, a whole day, or a time of day as the time since midnight."""

_UNIT_WORDS = {
    "s": "s sec secs second seconds sek sekunde sekunden seconde secondes segundos secondi сек 秒",
    "min": """min mins minute minutes minuten minuto minutos minuti minuter minuty minut mn
        мин минут минуты 分 分钟 分鐘 분""",
    "h": "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur ч час 小时",
}
UNIT_OF_WORD = {word: unit for unit, own in _UNIT_WORDS.items() for word in plain(own).split()}
_SECONDS = {"s": 1, "min": 60, "h": 3600}
_SECONDS_OF_WORD = {word: _SECONDS[unit] for word, unit in UNIT_OF_WORD.items()}
_SECONDS_OF_WORD |= {"m": 60, "'": 60, "d": DAY, "day": DAY, "days": DAY, "時間": 3600}

_AMOUNT = r"[0-9]+(?:[.,][0-9]+)?"
_COLONS = re.compile(
    r"(?:([0-9]+) days?,? )?([0-9]{1,5}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?(?: ?h)?"
)
_TERM = re.compile(rf"({_AMOUNT}) ?([^\W\d]+|')\.?,? ?")
_CLOCK = re.compile(
    r"(?P<early>午前|上午|오전)?(?P<late>午後|下午|오후)? ?(?P<hour>[0-9]{1,2})"
    r"(?:(?P<mark>[:.h時时点시]) ?(?:(?P<minute>[0-5][0-9])[分분]?"
    r"(?::(?P<second>[0-5][0-9](?:\.[0-9]+)?))?)?)?"
    r" ?(?:(?P<half>[ap])\.? ?(?:m\.?)?|(?P<word>uhr|uur|hrs?|hs|h|u|o'clock))?"
    r"(?: ?\(?\+(?P<days>[0-9]) ?d?\)?)?"
)
_NAMED_HOURS = {"noon": 12, "midday": 12, "12 noon": 12, "midnight": 0, "12 midnight": 0}
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/.年] ?([0-9]{1,2})[-/.月] ?([0-9]{1,2})日?(?![0-9])")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})(?![0-9:])")
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_WORDED_DATES = (
    re.compile(rf"(?P<day>[0-9]{{1,2}})\.?[- ]{_MONTH},?[- ](?P<year>[0-9]{{4}})"),
    re.compile(rf"{_MONTH} (?P<day>[0-9]{{1,2}}),? (?P<year>[0-9]{{4}})"),
)
_ZONE = re.compile(r" ?(?:z|utc|gmt|(?:utc|gmt)?([+-])([01][0-9]):?([0-5][0-9])?)$")


def _tidy(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", cell[:100]).casefold().split())


def _amount(text: str | None) -> float:
    return float((text or "0").replace(",", "."))


def parse_duration(cell: str) -> float | None:
    """The seconds in "0:15:53", "1:30" (h:mm), "1 h 30 min" or "PT5M". None for a bare number."""
    text = _tidy(cell)
    if match := _COLONS.fullmatch(text):
        days, hours, minutes, seconds = map(_amount, match.groups())
        return days * DAY + hours * 3600 + minutes * 60 + seconds
    text = re.sub(r"^p(?:([0-9]+d)t?|t)", r"\1", plain(text))  # ISO 8601
    text = re.sub(r"(?<=[0-9])( ?h ?[0-5][0-9])$", r"\1min", text)
    terms = _TERM.findall(text)
    if not terms or _TERM.sub("", text) or any(word not in _SECONDS_OF_WORD for _, word in terms):
        return None
    return sum(_amount(amount) * _SECONDS_OF_WORD[word] for amount, word in terms)


def parse_clock(cell: str) -> dt.timedelta | None:
    """The time since midnight in "8:30", "8.30 pm", "8h30" or "25:00". None for a bare number."""
    text = _tidy(cell)
    if text in _NAMED_HOURS:
        return dt.timedelta(hours=_NAMED_HOURS[text])
    match = _CLOCK.fullmatch(text)
    if not match:
        return None
    half = "a" if match["early"] else "p" if match["late"] else match["half"]
    if not (half or match["word"]) and match["mark"] in (None, "."):
        return None
    hour = int(match["hour"])
    if (match["mark"] == ":" and not match["minute"]) or hour > (12 if half else 47):
        return None
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    days, minutes, seconds = (_amount(match[part]) for part in ("days", "minute", "second"))
    return dt.timedelta(days=days, hours=hour, minutes=minutes, seconds=seconds)


def _leading_date(text: str, day_first: bool) -> tuple[tuple[int, int, int], int] | None:
    """The year, month and day with which the text begins, and where they end."""
    if match := _YEAR_FIRST.match(text):
        return (int(match[1]), int(match[2]), int(match[3])), match.end()
    if match := _YEAR_LAST.match(text):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        day, month = (first, second) if day_first or match[2] == "." else (second, first)
        return (year if year > 99 else 2000 + year, month, day), match.end()
    for pattern in _WORDED_DATES:
        if match := pattern.match(text):
            month = _MONTHS.index(match["month"]) + 1
            return (int(match["year"]), month, int(match["day"])), match.end()
    return None


def _without_zone(text: str) -> tuple[str, dt.tzinfo | None]:
    match = _ZONE.search(text)
    if not match:
        return text, None
    offset = dt.timedelta(hours=_amount(match[2]), minutes=_amount(match[3]))
    return text[: match.start()], dt.timezone(-offset if match[1] == "-" else offset)


def parse_moment(cell: str, day_first: bool = True) -> Moment | None:
    """A time of day, a date, or both. `day_first` says how to read 01/02/2025."""
    text = _tidy(cell)
    found = _leading_date(text, day_first)
    if found is None:
        return parse_clock(text)
    try:
        day = dt.date(*found[0])
    except ValueError:
        return None
    if not (rest := re.sub(r"^(?:t|,? (?:at )?)", "", text[found[1] :])):
        return day
    rest, zone = _without_zone(rest)
    time = parse_clock(rest)
    if time is None or not 1000 < day.year < 9000:
        return None
    return dt.datetime.combine(day, dt.time(), zone) + time


def clock_for(moments: Iterable[Moment], seconds: float) -> Clock:
    """The clock whose time 0 is the midnight before these moments, with a unit of `seconds`."""
    dated = [_as_datetime(one) for one in moments if isinstance(one, dt.date)]
    zone = next((one.tzinfo for one in dated if one.tzinfo), None)
    if not dated:
        return Clock(seconds, is_time_of_day=True)
    first = min(one if one.tzinfo else one.replace(tzinfo=zone) for one in dated)
    return Clock(seconds, True, dt.datetime.combine(first.date(), dt.time(), first.tzinfo))


def _as_datetime(day: dt.date) -> dt.datetime:
    return day if isinstance(day, dt.datetime) else dt.datetime.combine(day, dt.time())


def on_clock(moment: Moment, clock: Clock) -> float:
    """The moment as a number. One without a date or a time zone has those of time 0."""
    assert clock.seconds is not None
    if isinstance(moment, dt.timedelta):
        return moment.total_seconds() / clock.seconds
    if clock.zero is None:
        raise InputError(f"{moment} has a date, and the other times have none")
    full = _as_datetime(moment)
    full = full if full.tzinfo else full.replace(tzinfo=clock.zero.tzinfo)
    return (full - clock.zero).total_seconds() / clock.seconds
