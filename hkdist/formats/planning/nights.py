"""Puts clock times on the right day, where windows or the tour run past midnight."""

import math
import re

import numpy as np

from hkdist.formats.basics.guesses import guess
from hkdist.formats.planning.window_cells import Ends
from hkdist.instances.clock import DAY
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats

_HALF = DAY // 2


def closing_time(window: Floats, texts: Ends, stop: str) -> float:
    """When a window ends, given in seconds. One that seems to end before it opens runs on."""
    opens, closes = map(float, window)
    is_midnight = closes % DAY == 0 and not texts[1].startswith("24")
    if is_midnight and (opens == closes or not math.isfinite(opens)):
        return closes + DAY
    if closes >= opens:
        return closes
    if opens - closes >= _HALF or is_midnight:
        return closes + DAY
    is_afternoon = opens % DAY < _HALF + 3600 and re.fullmatch(r"[1-9][0-9:.]*", texts[1])
    guess(
        f"the window of stop {stop!r}, {texts[0]} to {texts[1]}, is taken to end "
        f"{'in the afternoon' if is_afternoon else 'on the next day'}; check its times"
    )
    return closes + (_HALF if is_afternoon else DAY)


def on_the_depots_day(windows: Floats, is_dated: np.ndarray, stops: Instance) -> Floats:
    """Moves windows without a date to the day on which the tour can meet them."""
    depot = stops.start or 0
    leaves, returns = windows[depot]
    if not math.isfinite(leaves):
        guess(
            f"the tour may leave {stops.label(depot)!r} from midnight on; "
            "give that stop an earliest time"
        )
        return windows
    opens, closes = windows.T
    first = np.where(np.isfinite(opens), opens, 0)
    last = np.where(np.isfinite(closes), closes, opens)
    horizon = returns if math.isfinite(returns) else leaves + _HALF
    is_tomorrow = ~is_dated & np.isfinite(last) & (last < leaves) & (first + DAY < horizon)
    is_open_since_yesterday = ~is_dated & np.isfinite(closes) & (closes - DAY > leaves)
    is_open_since_yesterday &= (first > horizon) & (first < DAY)
    if is_tomorrow.any() and not math.isfinite(returns):
        stop = stops.label(int(is_tomorrow.argmax()))
        guess(
            f"the window of stop {stop!r} lies before the tour leaves, and is taken for the next "
            f"day's; give {stops.label(depot)!r} a latest time, or write dates"
        )
    days = is_tomorrow.astype(float) - is_open_since_yesterday
    return np.asarray(windows + DAY * days[:, None])
