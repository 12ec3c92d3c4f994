"""Tells whether free text, such as a title or a note on a stop, states a constraint."""

import re
from collections.abc import Callable

from hkdist.formats.basics import vocabulary

_CLOCK_TIME = re.compile(r"(?i)(?<![\w:.+-])[0-2]?[0-9](?:[:h][0-5][0-9]| ?[ap]m\b| uhr\b)")
_DEMAND = re.compile(
    r"\b(?:mornings|afternoons?|evenings|(?:the|only) (?:morning|evening)|(?:morning|[ap]m) only"
    r"|noon|closed|(?:be|go|come|visit|deliver|do|always) (?:first|last)|(?:first|last) stop"
    r"|(?:vor|nach)mittags?|geschlossen|zuerst|zuletzt|le matin|apres midi|en (?:premier|dernier)"
    r"|por la (?:manana|tarde)|cerrado|chiuso|gesloten)\b"
)
_RELATION = re.compile(
    r"(?i)\b(?:after|before|nach|vor|après|avant|después de|antes de|dopo|prima di)"
    r" (?:the |de[mr] )?(?=([^,;.!()\n]{1,60}))"
)


def has_clock_time(text: str) -> bool:
    """Whether a time of day stands anywhere in the text. A date's midnight is none."""
    spaced = re.sub(r"(?<=[0-9])[T-]", " ", text.replace("00:00:00", ""))
    return _CLOCK_TIME.search(spaced) is not None


def _follows_a_stop(text: str, is_stop: Callable[[str], bool]) -> bool:
    for match in _RELATION.finditer(text):
        words = match[1].split()
        if any(is_stop(" ".join(words[: last + 1])) for last in range(len(words))):
            return True
    return False


def makes_a_demand(text: str, is_stop: Callable[[str], bool]) -> bool:
    """Whether the text says a thing such as "mornings only", "must be last" or "after Mill"."""
    words = " ".join(vocabulary.all_words(text[:300]))
    return _DEMAND.search(words) is not None or _follows_a_stop(text[:300], is_stop)
