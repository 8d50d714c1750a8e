"""A start for a large network: the steady flow of its average period, which is a small program."""

from dataclasses import replace
from typing import Any

import numpy as np

from interlink.solve.gas_flow.blocks import Block, Blocks
from interlink.solve.gas_flow.network import balances
from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.program import Program
from interlink.solve.tolerances import NOISE


def average_period(program: Program, pipes: Pipes, duals: np.ndarray) -> Block:
    """The mean of the likest periods of `program` at the prices `duals`, with nothing packed in `pipes`.

    Its last column is a constant, with which it costs its share of the whole.
    """
    blocks, alike = Blocks(program, pipes, duals), dict[bytes, list[Block]]()
    for block in map(blocks.of, range(1, program.periods + 1)):
        rows = block.program.rows
        alike.setdefault(rows.start.tobytes() + rows.index.tobytes(), []).append(block)
    group = max(alike.values(), key=len)
    first, parts = group[0], [block.program for block in group]
    rows = replace(first.program.rows, **_means([part.rows for part in parts], "value", "lower", "upper"))
    mean = replace(first.program, rows=rows, **_means(parts, "cost", "lower", "upper"))
    # What a pipe packs is a difference of pressures. Against an initial stock there is none to drop.
    is_pressure = np.isin(first.columns, pipes.columns[:, 1:])
    steady = balances(mean, first.pipes) & (np.abs(rows.times(is_pressure)) < NOISE)
    rows = replace(rows, value=np.where(steady[rows.owners()] & is_pressure[rows.index], 0, rows.value))
    share = np.nan_to_num([blocks.constant / program.periods], neginf=0)
    return replace(first, program=replace(mean, rows=rows).with_columns(share, 1, 1))


def _means(items: list, *names: str) -> dict[str, Any]:
    return {name: np.mean([getattr(item, name) for item in items], axis=0) for name in names}
