"""A lower bound by period: each block is tightened with its own cost as the cutoff.

The prices are those of the exact flow with fractional binaries. That flow is then a local optimum of every
block, and its costs in the blocks add up to its whole cost. What is left to prove is that no block has a much
cheaper point, and a block's own cost cuts off far more than the whole day's does.
"""

from dataclasses import dataclass

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.gas_flow.blocks import Block, Blocks
from interlink.solve.gas_flow.exact_flow import Flow
from interlink.solve.gas_flow.state import GasSearch
from interlink.solve.gas_flow.tightening import gap_shares, most_of, tighten
from interlink.solve.gas_flow.weymouth import Pipes, Ranges
from interlink.solve.program import Program
from interlink.solve.tolerances import ZERO


def by_period(run: GasSearch) -> None:
    """Prove all but a slight share of the gap of `run`. If that far beats the planes, their LP is spared."""
    flow, route, cost = run.fractional, run.solver.route, run.best.objective
    if flow is None or run.best.values is None or run.is_settled():
        return
    solver = run.solver.doing("lower bound by period").with_share(route.main_share)
    aim = route.slight * max(solver.target * abs(cost), cost - flow.objective)
    if flow.objective - run.bound > aim:
        first, bound = period_bounds(solver, run.program, run.pipes, flow, run.ranges, aim)
        run.raise_bound(bound)
        run.beyond_planes = flow.objective - bound < route.slight * (flow.objective - first)
        run.timed_out |= not solver.remaining


def period_bounds(
    solver: Solver, program: Program, pipes: Pipes, flow: Flow, ranges: Ranges, aim: float
) -> tuple[float, float]:
    """The bound on `program` with `pipes` in `ranges`, and that once `solver` is within `aim` of `flow`.

    Both hold for any `flow` and any duals. The block that leaves most unproven comes first. If it keeps over
    half of that, the others are left alone.
    """
    blocks, periods = Blocks(program, pipes, flow.duals), range(1, program.periods + 1)
    proofs = [_Proof.start(solver, blocks.of(period), flow.values, ranges) for period in periods]
    top = blocks.constant + sum(proof.cutoff for proof in proofs) - ZERO * abs(flow.objective)
    first = loss = sum(proof.loss for proof in proofs)
    for proof in sorted(proofs, key=lambda proof: -proof.loss):
        if not aim < loss < np.inf:
            break
        before, untried = proof.loss, loss == first
        proof.narrow(solver, aim / len(proofs))
        loss = sum(proof.loss for proof in proofs)
        if untried and proof.loss > before / 2:
            break
    return top - first, top - loss


@dataclass
class _Proof:
    """`ranges` hold every exact point of the block that costs up to `cutoff`, and none is `loss` cheaper."""

    block: Block
    loading: np.ndarray
    cutoff: float
    ranges: Ranges
    loss: float = np.inf
    loose: np.ndarray | None = None  # the pipes that account for most of the loss

    @classmethod
    def start(cls, solver: Solver, block: Block, values: np.ndarray, ranges: Ranges) -> "_Proof":
        own, entries = values[block.columns], block.entries
        ranges = Ranges(ranges.low[entries], ranges.high[entries])
        proof = cls(block, block.pipes.loading(own), float(block.program.cost @ own), ranges)
        proof._bound(solver)
        return proof

    def narrow(self, solver: Solver, aim: float) -> None:
        """Tighten until the loss is down to `aim`, or a round gains little."""
        program, pipes = self.block.program, self.block.pipes
        for _ in range(solver.route.rounds):
            if (before := self.loss) <= aim or not solver.remaining:
                return
            touched = program.with_rows(pipes.valid_tangents(self.ranges, self.loading))
            self.ranges = tighten(solver, touched, pipes, self.ranges, self.cutoff, self.loose)
            self._bound(solver)
            if self.loss > (1 - solver.route.slight) * before:
                return

    def _bound(self, solver: Solver) -> None:
        program, pipes = self.block.program, self.block.pipes
        planes = pipes.planes(self.ranges) + pipes.valid_tangents(self.ranges, self.loading)
        found = solver.linear(program.with_rows(planes))
        if found.duals is not None:
            self.loss = min(self.loss, max(self.cutoff - found.objective, 0))
            shares = gap_shares(pipes, self.ranges, planes, found.duals[len(program.rows) :])
            self.loose = most_of(shares, solver.route.covered)
