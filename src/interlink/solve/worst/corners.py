"""Branch and bound over the corners of the bands. An LP's cost is convex in its limits, so one is the worst.

The bound is a decision rule. Each possible shift is solved alone, which gives its move of the dispatch and
its cost. If the moves can be added up, whichever of them the budget allows, their dearest sum bounds every
outcome. A move that competes with earlier ones for the same room is solved again in the room that they leave
(after Wallace, 1987).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from interlink.solve.backends.session import Solution
from interlink.solve.tolerances import PLAY
from interlink.solve.worst.box import Box
from interlink.solve.worst.response import Response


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
            ends = [*([] if node.is_unlimited else [0.0]), box.down[entry], box.up[entry]]
            waiting += [node.given(entry, end) for end in dict.fromkeys(ends)]

    def _doubt(self, node: _Node) -> int | None:
        """The entry to branch on, unless the node holds no worse outcome."""
        base, entries, steps = self._moves(node)
        start, left = self._visit(base), min(node.left, len(set(entries.tolist())))
        if not left:
            return None
        if (cost := self.lp.cost(start)) == np.inf:
            return int(entries[0])
        room, shifts = (
            self.lp.room(base, start),
            base + (np.arange(len(base)) == entries[:, None]) * steps[:, None],
        )

        def move(k: int, found: Solution) -> tuple[float, np.ndarray]:
            gain = self.lp.cost(found) - cost
            return gain, room - self.lp.room(shifts[k], found) if gain < np.inf else room

        moves = [move(k, self._visit(shift, start)) for k, shift in enumerate(shifts)]
        alone = np.array([gain for gain, _ in moves])
        if left == 1:
            return None
        self._visit(base + _dearest_steps(alone, entries, steps, left, len(base)))
        if not self.settled(cost + _most(alone, entries, left)):
            return int(entries[alone.argmax()])
        gains, largest = alone.copy(), np.zeros((left - 1, len(room)))  # the loads of earlier entries
        for entry in dict.fromkeys(entries[np.argsort(-alone, kind="stable")].tolist()):
            own, taken = np.flatnonzero(entries == entry).tolist(), largest.sum(axis=0)
            for k in own:
                if (moves[k][1] + taken > room + PLAY).any():
                    moves[k] = move(k, self._solve(shifts[k], start, np.minimum(taken, np.maximum(room, 0))))
                    gains[k] = moves[k][0]
            if not self.settled(cost + _most(gains, entries, left)):
                return int(entries[(np.maximum(gains, 0) - np.maximum(alone, 0)).argmax()])
            largest = np.sort(np.vstack([largest, np.max([moves[k][1] for k in own], axis=0)]), axis=0)[1:]
        return None

    def _moves(self, node: _Node) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """A corner of the node, and the entry and the step of each move that leads to its other corners."""
        down, up, free = self.box.down, self.box.up, node.free
        if node.is_unlimited:
            open_ends, likely = free & self.box.two_sided, np.where(self.guide == down, down, up)
            base = np.where(open_ends, likely, np.where(free, self.box.lower, node.shift))
            entries = np.flatnonzero(open_ends)
            return base, entries, (down + up - 2 * base)[entries]
        steps = np.c_[down, up] * free[:, None]
        return node.shift, np.nonzero(steps)[0], steps[np.nonzero(steps)]

    def _solve(self, shift: np.ndarray, start: Solution | None, taken: np.ndarray | None = None) -> Solution:
        self.spend()
        return self.lp.solve(shift, start.basis if start else None, taken)

    def _visit(self, shift: np.ndarray, start: Solution | None = None) -> Solution:
        found = self._solve(shift, start)
        self.judge(shift, self.lp.cost(found))
        return found


def _most(gains: np.ndarray, entries: np.ndarray, count: int) -> float:
    """The greatest sum of `count` gains or fewer, with one of an entry at most."""
    by_entry = np.maximum.reduceat(gains, np.flatnonzero(np.diff(entries, prepend=-1)))
    return float(np.sort(np.maximum(by_entry, 0))[-count:].sum())


def _dearest_steps(
    gains: np.ndarray, entries: np.ndarray, steps: np.ndarray, count: int, size: int
) -> np.ndarray:
    shift = np.zeros(size)
    for k in np.argsort(-gains, kind="stable").tolist():
        if gains[k] > 0 and not shift[entries[k]] and np.count_nonzero(shift) < count:
            shift[entries[k]] = steps[k]
    return shift
