"""Branch and bound over the corners of the bands. An LP's cost is convex in its limits, so one is the worst.

The bound is a decision rule. Each possible shift is solved alone, which gives its move of the dispatch and
its cost. If the moves can be added up, whichever of them the budget allows, their dearest sum bounds every
outcome. Moves that compete for the same room are solved again for twice the shift and halved, which leaves
room for the others.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from interlink.solve.backends.session import Solution
from interlink.solve.worst.box import Box
from interlink.solve.worst.response import Response

_TOLERANCE = 1e-6


class OutOfWorkError(Exception):
    """The search has used what it may."""


@dataclass(frozen=True)
class _Node:
    """The outcomes that have `shift` in the entries that are not `free`, and shift `left` more at most."""

    shift: np.ndarray
    free: np.ndarray
    left: int

    @property
    def is_unlimited(self) -> bool:
        return bool(self.left >= self.free.sum())

    def given(self, entry: int, value: float) -> "_Node":
        shift, free = self.shift.copy(), self.free.copy()
        shift[entry], free[entry] = value, False
        return _Node(shift, free, self.left - bool(value))


@dataclass
class Corners:
    """`judge` is told a corner and its cost in the LP. `settled` says whether a bound is low enough.

    `spend` is called for each LP, and may raise `OutOfWorkError`. `guide` is the likeliest worst corner.
    """

    lp: Response
    box: Box
    guide: np.ndarray
    judge: Callable[[np.ndarray, float], None]
    settled: Callable[[float], bool]
    spend: Callable[[], None]

    def exhaust(self) -> None:
        """Judge every corner that a bound does not rule out."""
        box = self.box
        waiting = [_Node(np.zeros(len(box)), box.down < box.up, box.budget)]
        while waiting and not self.settled(np.inf):
            if (entry := self._doubt(node := waiting.pop())) is None:
                continue
            ends = [end for end in (box.down[entry], box.up[entry]) if end]
            waiting += [node.given(entry, end) for end in (ends if node.is_unlimited else [0.0, *ends])]

    def _doubt(self, node: _Node) -> int | None:
        """The entry to branch on, unless the node holds no worse outcome."""
        base, entries, steps = self._moves(node)
        start, left = self._visit(base), min(node.left, len(set(entries.tolist())))
        if not left:
            return None
        if (cost := self.lp.cost(start)) == np.inf:
            return int(entries[0])
        room, scales = self.lp.room(base, start), np.ones(len(steps))
        gains, loads, again = np.zeros(len(steps)), np.zeros((len(steps), len(room))), scales > 0
        while again.any():
            for k in np.flatnonzero(again).tolist():
                shift = base + np.bincount(entries[[k]], [scales[k] * steps[k]], len(base))
                found = self._visit(shift, start) if scales[k] == 1 else self._solve(shift, start)
                gains[k] = (self.lp.cost(found) - cost) / scales[k]
                if gains[k] < np.inf:
                    loads[k] = (room - self.lp.room(shift, found)) / scales[k]
            if left == 1:
                return None
            if scales.max() == 1:
                alone = gains.copy()
                self._visit(base + _dearest_steps(gains, entries, steps, left, len(base)))
            if not self.settled(cost + _most(gains[:, None], entries, left)[0]):
                dear = np.nan_to_num(np.maximum(gains, 0) - np.maximum(alone, 0), nan=np.inf)
                return int(entries[np.argmax(dear if dear.max() > _TOLERANCE else gains)])
            crowded = _most(loads, entries, left) > room + _TOLERANCE
            again = (loads[:, crowded] * left > room[crowded] + _TOLERANCE / 2).any(axis=1) & (scales < left)
            if crowded.any() and not again.any():  # rounding errors
                return int(entries[0])
            scales[again] = np.minimum(2 * scales[again], left)
        return None

    def _moves(self, node: _Node) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """A corner of the node, and the entry and the step of each move that leads to its other corners."""
        down, up, free = self.box.down, self.box.up, node.free
        if node.is_unlimited:
            base = np.where(free, np.where((up == 0) | (self.guide < 0), down, up), node.shift)
            entries = np.flatnonzero(free & (down < 0) & (up > 0))
            return base, entries, (down + up - 2 * base)[entries]
        steps = np.c_[down, up] * free[:, None]
        return node.shift, np.nonzero(steps)[0], steps[np.nonzero(steps)]

    def _solve(self, shift: np.ndarray, start: Solution | None = None) -> Solution:
        self.spend()
        return self.lp.solve(shift, start.basis if start else None)

    def _visit(self, shift: np.ndarray, start: Solution | None = None) -> Solution:
        found = self._solve(shift, start)
        self.judge(shift, self.lp.cost(found))
        return found


def _most(amounts: np.ndarray, entries: np.ndarray, count: int) -> np.ndarray:
    """For each column, the greatest sum of `count` rows or fewer, with one row of an entry at most."""
    firsts = np.flatnonzero(np.diff(entries, prepend=-1))
    by_entry = np.maximum(np.maximum.reduceat(amounts, firsts, axis=0), 0)
    return np.sort(by_entry, axis=0)[-count:].sum(axis=0)


def _dearest_steps(
    gains: np.ndarray, entries: np.ndarray, steps: np.ndarray, count: int, size: int
) -> np.ndarray:
    shift = np.zeros(size)
    for k in np.argsort(-gains, kind="stable").tolist():
        if gains[k] > 0 and not shift[entries[k]] and np.count_nonzero(shift) < count:
            shift[entries[k]] = steps[k]
    return shift
