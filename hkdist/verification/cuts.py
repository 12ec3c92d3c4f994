"""The kinds of cut in a proof. Each is valid by its form alone; docs/proof-rules.md says why.

A cut says that the coefficients of a tour's edges add up to at least its right side.
Its `members` are the vertices that it names. It treats all the others alike, and an edge between
two of those has the coefficient 0.
"""

from functools import cache, cached_property
from itertools import chain

import numpy as np

from hkdist.instances.metrics import Ints
from hkdist.verification.proof_file import require

_MOST_DOMINOES, _MOST_GROUPS, _HEAVIEST, _HIGHEST_LEVEL = 63, 16, 1 << 15, 1 << 15


def _require_set(members: Ints, size: int) -> None:
    listed = set(members.tolist())
    is_set = len(listed) == len(members) and min(listed, default=0) >= 0
    require(is_set and max(listed, default=0) < size, "a cut's set repeats or invents a vertex")


def _take_set(numbers: Ints, size: int) -> tuple[Ints, Ints]:
    """A count and that many distinct vertices. Returns them, and the numbers that follow."""
    require(len(numbers) and 0 <= numbers[0] < len(numbers), "a cut ends in the middle of a set")
    members = numbers[1 : 1 + numbers[0]]
    _require_set(members, size)
    return members, numbers[1 + len(members) :]


class DominoCut:
    """A handle, and an odd number of dominoes."""

    def __init__(self, numbers: Ints, size: int) -> None:
        self._size = size
        self._handle, numbers = _take_set(numbers, size)
        self._dominoes: list[tuple[Ints, Ints]] = []
        while len(numbers):
            a, numbers = _take_set(numbers, size)
            b, numbers = _take_set(numbers, size)
            is_domino = (
                len(a)
                and len(b)
                and len(a) + len(b) < size
                and set(a.tolist()).isdisjoint(b.tolist())
            )
            require(is_domino, "a domino is not two disjoint sets that leave a vertex out")
            require(len(self._dominoes) < _MOST_DOMINOES, "a cut has too many dominoes")
            self._dominoes.append((a, b))
        require(len(self._dominoes) % 2, "a cut has an even number of dominoes")
        self.right_side = 1 + sum(3 - 2 * (len(a) + len(b)) for a, b in self._dominoes)
        self.members = np.unique(np.concatenate([self._handle, *chain(*self._dominoes)]))

    def coefficients(self, u: Ints, v: Ints) -> Ints:
        """Of the edges from u to v."""
        in_handle = np.zeros(self._size, bool)
        in_handle[self._handle] = True
        in_a, in_either = np.zeros((2, self._size), np.int64)  # a bit for each domino
        for bit, (a, b) in enumerate(self._dominoes):
            in_a[a] |= 1 << bit
            in_either[np.concatenate([a, b])] |= 1 << bit
        values = (in_handle[u] != in_handle[v]).astype(np.int64)
        shared = in_either[u] & in_either[v]
        inside = np.flatnonzero(shared)
        across = _bits_in(shared[inside] & (in_a[u[inside]] ^ in_a[v[inside]]))
        values[inside] = across - 2 * _bits_in(shared[inside]) + (values[inside] + across) % 2
        return values


def _bits_in(words: Ints) -> Ints:
    return np.unpackbits(words.view(np.uint8)).reshape(-1, 64).sum(axis=1, dtype=np.int64)


@cache
def _subsets_by_size(items: int) -> list[Ints]:
    sizes = _bits_in(np.arange(1 << items))
    return [np.flatnonzero(sizes == size) for size in range(1, items + 1)]


def heaviest_chain(weights: Ints) -> int:
    """The heaviest path through all vertices, by dynamic programming over subsets."""
    items = len(weights)
    bits = 1 << np.arange(items)
    onward = np.zeros((1 << items, items), np.int32)  # through a subset, then on to one more vertex
    for subsets in _subsets_by_size(items):
        is_member = subsets[:, None] & bits > 0
        ending_at = np.where(
            is_member, onward[subsets[:, None] ^ bits, np.arange(items)], -(1 << 30)
        )
        onward[subsets] = (ending_at[:, :, None] + weights.astype(np.int32)).max(axis=1)
    return int(ending_at.max())


class PackingCut:
    """Disjoint groups of vertices, and a weight for each step from one group to another."""

    def __init__(self, numbers: Ints, size: int, is_split: bool) -> None:
        require(len(numbers) >= 2 and 1 <= numbers[0] <= _MOST_GROUPS, "a cut has too many groups")
        groups, directed, numbers = int(numbers[0]), bool(numbers[1]), numbers[2:]
        require(is_split or not directed, "a directed cut is stated for symmetric costs")
        self._places, self._copies = (size // 2, 2) if directed else (size, 1)
        self._groups = []
        for _ in range(groups):
            members, numbers = _take_set(numbers, self._places)
            self._groups.append(members)
        listed = np.concatenate(self._groups).tolist()
        is_chunk = all(map(len, self._groups)) and len(set(listed)) == len(listed) < self._places
        require(is_chunk, "a cut's groups are not disjoint sets that leave a vertex out")
        require(len(numbers) == groups**2, "a cut lacks a weight for each pair of groups")
        weights = numbers.reshape(groups, groups)
        in_range = weights.min() >= 0 and weights.max() < _HEAVIEST and not weights.diagonal().any()
        require(in_range and (directed or (weights == weights.T).all()), "a cut has a bad weight")
        self._weights = np.pad(weights, (0, 1))  # the last group is everything else
        self.members = np.add.outer(self._places * np.arange(self._copies), listed).ravel()

    @cached_property
    def _tolls(self) -> Ints:
        """For each group, the most that one more visit can add to a chain's weight."""
        a = self._weights
        gains = a[:, :, None] + a[None, :, :] - a[:, None, :]  # from, through, to
        gains[np.arange(len(a)), :, np.arange(len(a))] = 0
        return gains.max(axis=(0, 2)) * np.array([len(own) > 1 for own in self._groups] + [False])

    @cached_property
    def right_side(self) -> int:
        """Doubled, as the coefficients are, since a visit crosses a group's border twice."""
        return 2 * (int(self._tolls.sum()) - heaviest_chain(self._weights[:-1, :-1]))

    def coefficients(self, u: Ints, v: Ints) -> Ints:
        """Of the edges with u < v. With directed costs, each is a step from v to u."""
        group = np.full(self._places, len(self._groups))
        for number, members in enumerate(self._groups):
            group[members] = number
        group = np.tile(group, self._copies)
        table = self._tolls[:, None] + self._tolls - 2 * self._weights
        np.fill_diagonal(table, 0)
        return table[group[v], group[u]]


class PathCut:
    """An odd number of disjoint teeth, and nested handles, given as a level for each vertex."""

    def __init__(self, numbers: Ints, size: int) -> None:
        is_odd = len(numbers) and numbers[0] >= 3 and numbers[0] % 2
        require(is_odd, "a cut needs an odd number of teeth, and at least 3")
        self._size, count, numbers = size, int(numbers[0]), numbers[1:]
        self._teeth = []
        for _ in range(count):
            tooth, numbers = _take_set(numbers, size)
            self._teeth.append(tooth)
        listed = np.concatenate(self._teeth).tolist()
        require(len(set(listed)) == len(listed), "a cut's teeth overlap")

        require(len(numbers) and len(numbers) % 2 == 0, "a cut needs pairs of a vertex and a level")
        self._raised, self._heights = numbers[::2], numbers[1::2]
        _require_set(self._raised, size)
        highest = int(self._heights.max())
        require(self._heights.min() > 0 and highest <= _HIGHEST_LEVEL, "a cut has a bad level")

        self.members = np.unique(np.concatenate([self._raised, *self._teeth]))
        levels = self._levels()
        self._widest_gaps = []
        self.right_side = (count + 1) * highest
        for tooth in self._teeth:
            own = np.unique(levels[tooth])
            spans_all = len(own) and own[0] == 0 and own[-1] == highest
            require(spans_all, "a tooth does not reach from level 0 to the highest")
            self._widest_gaps.append(int(np.diff(own).max()))
            self.right_side += 2 * self._widest_gaps[-1] * (1 - len(tooth))

    def _levels(self) -> Ints:
        levels = np.zeros(self._size, np.int64)
        levels[self._raised] = self._heights
        return levels

    def coefficients(self, u: Ints, v: Ints) -> Ints:
        """Of the edges from u to v."""
        levels = self._levels()
        tooth_of, weight = np.zeros((2, self._size), np.int64)  # both are 0 outside the teeth
        for number, tooth in enumerate(self._teeth):
            tooth_of[tooth], weight[tooth] = number + 1, self._widest_gaps[number]
        return np.abs(levels[u] - levels[v]) - 2 * weight[u] * (tooth_of[u] == tooth_of[v])


Cut = DominoCut | PackingCut | PathCut
