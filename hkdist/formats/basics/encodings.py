"""Finds the code page of text that is not Unicode."""

import re
from contextlib import suppress

from hkdist.errors import InputError
from hkdist.formats.basics.guesses import guess

# What spreadsheets and older programs save. Rarer ones would only draw wrong guesses.
_CANDIDATES = (
    *(f"cp{page}" for page in (1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 874, 866, 850)),
    *("cp932", "euc_jis_2004", "gb18030", "big5hkscs", "cp949", "koi8_r", "mac_roman"),
)
_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][\x40-\x7e\x80-\xff]*")
_SAMPLE_BYTES = 20_000
_WESTERN = re.compile(r"(?:[\x00-\x7f]|[ß-öø-üÀ-ÖØ-Üœ°€£–—’‘“”ºª\xa0]{1,2}(?![^\x00-\x7f]))*+")


def _decoded(data: bytes, encoding: str) -> str | None:
    with suppress(UnicodeDecodeError):
        return data.decode(encoding)
    return None


def _detected(sample: bytes, possible: list[str]) -> str:
    """A few names are little to go on, so text that reads well as Western European is that."""
    western = _decoded(sample, "cp1252") if "cp1252" in possible else None
    is_western = western is not None and _WESTERN.fullmatch(western)
    try:
        import chardet
    except ImportError:  # an installation with NumPy alone
        return "cp1252" if western else possible[0]
    if is_western:
        possible = [one for one in possible if one in ("cp1252", "cp1250", "cp1254", "cp1257")]
    found = chardet.detect_all(
        sample, ignore_threshold=True, include_encodings=possible, compat_names=False
    )
    scores = {str(one["encoding"]): one["confidence"] for one in found if one["encoding"]}
    if is_western:
        scores["cp1252"] = 2 * scores.get("cp1252", 0) + 0.02
    usable = [one for one in scores if _decoded(sample, one)] or possible
    return max(usable, key=lambda one: scores.get(one, 0))


def without_stray_bytes(data: bytes) -> bytes | None:
    """UTF-8 with its few stray bytes replaced, since a code page would garble the other names."""
    text = data.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - stray
    if sound < 4 * stray:
        return None
    line = text.count("\n", 0, text.index("\ufffd")) + 1
    guess(f"the text is taken for UTF-8, which line {line} is not; --encoding names another")
    return text.encode()


def legacy_encoding(data: bytes) -> str:
    """The likeliest encoding, with a warning. A wrong guess can garble names, never numbers."""
    first = re.search(rb"[\x80-\xff]", data)
    begin = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    words = list(dict.fromkeys(_WORD.findall(data, begin, begin + 100 * _SAMPLE_BYTES)))
    sample = b" ".join(words[: _SAMPLE_BYTES // 10])
    possible = [encoding for encoding in _CANDIDATES if _decoded(sample, encoding)]
    if not possible:
        raise InputError("the text is not UTF-8; name its encoding with --encoding")
    chosen = _detected(sample, possible)
    example = (_decoded(words[0], chosen) or "")[:30]
    guess(
        f"the text is not UTF-8, and is taken for {chosen}, as in {example!r}; "
        "if names look wrong, name the encoding with --encoding"
    )
    return chosen
