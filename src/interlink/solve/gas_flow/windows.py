"""Narrow the ranges of loading by LPs of the gas network alone, over a few periods at a time.

Such an LP is tiny. Whatever feeds or draws on a node is let range between its limits, and the stocks before
the window are free. Windows that differ only in their limits share one LP, with the widest of them.
"""

from dataclasses import replace

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.gas_flow.blocks import Block
from interlink.solve.gas_flow.network import balances
from interlink.solve.gas_flow.tightening import tighten
from interlink.solve.gas_flow.weymouth import Pipes, Ranges
from interlink.solve.program import Program, Rows, stacked

_PROPAGATION_ROUNDS = 3


def narrow(solver: Solver, program: Program, pipes: Pipes, ranges: Ranges, width: int) -> Ranges:
    """`ranges` of `pipes` that still hold every exact flow of `program`, by `solver` on `width` periods."""
    program = _with_implied_bounds(program)
    by_period = np.arange(len(pipes)).reshape(-1, program.periods).T
    is_balance = balances(program, pipes)
    nodes = program.rows.take(is_balance)
    own = [nodes.take(nodes.touching(pipes.columns[entries, 0])) for entries in by_period]
    others = program.rows.take(program.rows.touching(pipes.columns) & ~is_balance)
    alike: dict[bytes, list[Block]] = {}
    for end in range(width, program.periods + 1):
        window = _window(
            program, pipes, by_period[end - width : end], stacked(own[end - width : end]), others
        )
        rows, columns = window.program.rows, window.pipes.columns
        shape = b"".join(part.tobytes() for part in (rows.start, rows.index, rows.value, columns))
        alike.setdefault(shape, []).append(window)
    low, high = ranges.low.copy(), ranges.high.copy()
    for windows in alike.values():
        if len(windows) < min(width, max(map(len, alike.values()))):  # too few to be worth the LPs
            continue
        entries = np.array([window.entries for window in windows])
        found = _tighten_last(solver, windows, low[entries].min(axis=0), high[entries].max(axis=0))
        last = entries[:, -1]
        low[last], high[last] = np.maximum(low[last], found.low), np.minimum(high[last], found.high)
    return Ranges(low, np.maximum(low, high))


def _tighten_last(solver: Solver, windows: list[Block], low: np.ndarray, high: np.ndarray) -> Ranges:
    """The ranges of the last period, under the widest limits of the windows."""
    programs, pipes, count = [window.program for window in windows], windows[0].pipes, low.shape[1]
    rows = replace(
        programs[0].rows,
        lower=np.min([program.rows.lower for program in programs], axis=0),
        upper=np.max([program.rows.upper for program in programs], axis=0),
    )
    widest = replace(
        programs[0],
        lower=np.min([program.lower for program in programs], axis=0),
        upper=np.max([program.upper for program in programs], axis=0),
        rows=rows + pipes.take(slice(-count)).planes(Ranges(low[:-1].ravel(), high[:-1].ravel()), tangents=3),
    )
    return tighten(solver, widest, pipes.take(slice(-count, None)), Ranges(low[-1], high[-1]), np.inf)


def _window(program: Program, pipes: Pipes, entries: np.ndarray, nodes: Rows, others: Rows) -> Block:
    """The balances of the `nodes` in some periods, and `others` among their columns, such as ratios."""
    inside = pipes.take(entries.ravel())
    kept = np.bincount(nodes.index, minlength=program.size) > 1
    kept[inside.columns] = True
    fixed = program.lower == program.upper
    among = others.touching(inside.columns) & ~others.touching(np.flatnonzero(~kept & ~fixed))
    local = _without(nodes + others.take(among), ~kept, program)
    # Numbered in the order in which they turn up, so that windows of one shape come out the same.
    seen = np.concatenate([inside.columns.ravel(), local.index])
    columns = seen[np.sort(np.unique(seen, return_index=True)[1])]
    return Block.cut(replace(program.relaxed().without_cost(), rows=local), pipes, columns, entries)


def _without(rows: Rows, dropped: np.ndarray, program: Program) -> Rows:
    """The rows without some columns, widened by all that those could add."""
    gone, owners = dropped[rows.index], rows.owners()
    least, most = (np.bincount(owners[gone], part[gone], len(rows)) for part in _terms(rows, program))
    start = np.concatenate([[0], np.cumsum(np.bincount(owners[~gone], minlength=len(rows)))])
    return Rows(start, rows.index[~gone], rows.value[~gone], rows.lower - most, rows.upper - least)


def _terms(rows: Rows, program: Program) -> tuple[np.ndarray, np.ndarray]:
    """The least and the most that each entry adds to its row."""
    ends = rows.value * np.where(rows.value == 0, 0, [program.lower[rows.index], program.upper[rows.index]])
    return ends.min(axis=0), ends.max(axis=0)


def _with_implied_bounds(program: Program) -> Program:
    """Upper bounds that the rows imply: a unit's output, and so its fuel, has none of its own."""
    rows, owners = program.rows, program.rows.owners()
    for _ in range(_PROPAGATION_ROUNDS):
        upper = program.upper.copy()
        for sign, limit, part in zip((1, -1), (rows.upper, rows.lower), _terms(rows, program), strict=True):
            room = (sign * limit - np.bincount(owners, sign * part, len(rows)))[owners]
            use = (sign * rows.value > 0) & np.isfinite(room)
            columns = rows.index[use]
            np.minimum.at(upper, columns, program.lower[columns] + room[use] / np.abs(rows.value[use]))
        program = replace(program, upper=np.where(np.isinf(program.upper), upper, program.upper))
    return program
