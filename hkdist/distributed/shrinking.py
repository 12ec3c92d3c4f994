"""How many actors a pool on a cluster still needs, and which to give back."""

import time
from collections import Counter, deque
from collections.abc import Sequence

IDLE_SECONDS = 60.0  # how long actors are kept for work that may come again


class RecentNeed:
    """The most tasks that there have been at once in the last IDLE_SECONDS."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._peaks: deque[tuple[int, float]] = deque([(0, self._began)])  # falling, with times

    def note(self, tasks: int) -> None:
        """Takes in how many tasks there are now."""
        now = time.monotonic()
        while self._peaks and self._peaks[-1][0] <= tasks:
            self._peaks.pop()
        self._peaks.append((tasks, now))
        while self._peaks[0][1] < now - IDLE_SECONDS:
            self._peaks.popleft()

    @property
    def actors(self) -> int:
        """One for each of those tasks, and never none."""
        return max(self._peaks[0][0], 1)

    @property
    def is_settled(self) -> bool:
        """Whether it has watched for a whole IDLE_SECONDS."""
        return time.monotonic() > self._began + IDLE_SECONDS


def release_order(idle: Sequence[str], needed: Sequence[str]) -> list[int]:
    """Places in `idle`, which holds each idle actor's node, in the order that frees whole nodes.

    An autoscaler removes only empty nodes. The `needed` ones stay anyway, so they come last.
    """
    counts, staying = Counter(idle), set(needed)
    ranks = [(node in staying, counts[node], node) for node in idle]
    return sorted(range(len(idle)), key=ranks.__getitem__)
