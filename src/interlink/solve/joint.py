"""Several outcomes as one program: a plan that they share, and a dispatch for each."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from interlink.solve.dispatch import Reader
from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.problem import Problem
from interlink.solve.program import Program, Rows
from interlink.solve.tolerances import NOISE

Past = tuple[int, int, int]  # an outcome, another from which it cannot be told, and for how many periods


class Joint:
    """`program` has no cost. `costs` has each outcome's, and `columns` where its own columns stand.

    Outcomes have the same columns for a unit's commitment, unless it starts quickly or their outages or given
    states differ. Then each has its own, and rows tie those that are part of the plan.
    """

    def __init__(self, problems: Sequence[Problem], pasts: Sequence[Past] = ()) -> None:
        self.problems, self.pasts = problems, pasts
        self.program: Program = self._stacked(_committed_apart(problems))
        size, parts = self.program.size, list(zip(problems, self.columns, strict=True))
        self.costs = [np.bincount(columns, one.program.cost, size) for one, columns in parts]
        pipes = [one.pipes_in(one.compiled.placed(columns, self.program)) for one, columns in parts]
        self.pipes = Pipes(
            np.concatenate([part.columns for part in pipes]),
            np.concatenate([part.weymouth for part in pipes]),
            tuple(network for part in pipes for network in part.networks),
        )
        ties = [self._same(k, 0, [one.decisions.supplies for one in problems]) for k in range(1, len(parts))]
        ties += [self._same_past(*past) for past in pasts]
        states = np.array([columns[one.decisions.on] for one, columns in parts])
        planned = np.unique(states[:, problems[0].decisions.planned])
        self.program = replace(
            self.program.with_rows(sum(ties, self._same_states(states))), commitment=planned
        )

    def _stacked(self, apart: list[str]) -> Program:
        first, *others = self.problems
        program, shared = first.program, first.compiled.plan_without(apart)[0]
        self.columns, self.rows = [np.arange(program.size)], [np.arange(len(program.rows))]
        for problem in others:
            part, (common, repeated) = problem.program, problem.compiled.plan_without(apart)
            own, kept = np.ones(part.size, bool), np.ones(len(part.rows), bool)
            own[common], kept[repeated] = False, False
            columns = program.size + np.cumsum(own) - 1
            columns[common] = shared
            self.columns.append(columns)
            self.rows.append(len(program.rows) + np.cumsum(kept) - 1)
            rows = part.rows.take(kept)
            program = replace(
                program.with_columns(part.cost[own], part.lower[own], part.upper[own]),
                integer=np.concatenate([program.integer, part.integer[own]]),
                column_periods=np.concatenate([program.period_of(), part.period_of()[own]]),
                rows=program.rows + replace(rows, index=columns[rows.index]),
                exclusive=np.concatenate([program.exclusive, columns[part.exclusive]]),
                lazy_bounds=np.concatenate([program.lazy_bounds, columns[part.lazy_bounds]]),
                contingencies=(*program.contingencies, *(one.placed(columns) for one in part.contingencies)),
            )
        return program.without_cost()

    def _same_states(self, states: np.ndarray) -> Rows:
        """Each outcome follows the first that no outage of its own excuses. Excused, it may be off."""
        decisions = [one.decisions for one in self.problems]
        common = np.all([one.out for one in decisions], axis=0)
        excused = np.array([one.excused(one.out & ~common) for one in decisions])
        plan = np.take_along_axis(states, excused.argmin(axis=0)[None], axis=0)
        tied = (states != plan) & decisions[0].planned & ~excused.all(axis=0)
        index = np.c_[np.broadcast_to(plan, states.shape)[tied], states[tied]]
        return Rows.dense(index, np.tile([1.0, -1.0], (len(index), 1)), 0.0, excused[tied].astype(float))

    def _same_past(self, one: int, other: int, periods: int) -> Rows:
        """The opening stocks are the same, and so is every quantity of the schedule in the first periods.

        A quantity that only one of them has comes with an outage, and is 0 until then.
        """
        terms, constants = {}, {}
        for k, twin in ((one, other), (other, one)):
            problem, reader = self.problems[k], self.problems[k].once(Reader)
            labels, theirs = reader.labels[: len(reader.rows)], self.problems[twin].once(Reader).labels
            past = ((labels["period"] <= periods) & labels["quantity"].isin(theirs["quantity"])).to_numpy()
            openings, given = problem.compiled.linear([] if periods else problem.ledger.openings)
            terms[k], constants[k] = (
                reader.rows.take(past) + openings,
                np.append(reader.constants[past], given),
            )
        rows, difference = self._same(one, other, terms), constants[other] - constants[one]
        # An equation with a pipe's flow in it would pass for a node's balance.
        play = NOISE * rows.touching(self.pipes.columns[:, 0])
        return replace(rows, lower=difference, upper=difference + play).take(np.diff(rows.start) > 0)

    def _same(self, one: int, other: int, terms: Sequence[Rows] | dict[int, Rows]) -> Rows:
        """Rows that hold some terms of one outcome to those of another."""
        if not len(terms[one]):
            return terms[one]
        mine, theirs = (
            replace(terms[k], index=self.columns[k][terms[k].index]).matrix(self.program.size)
            for k in (one, other)
        )
        return Rows.of(mine - theirs, np.zeros(len(terms[one])), np.zeros(len(terms[one])))


def _committed_apart(problems: Sequence[Problem]) -> list[str]:
    """The units whose commitment has other rules, or is a free choice, in some outcome."""
    first = problems[0]
    apart = first.case.units["quick_start"].to_numpy(bool, copy=True)
    for problem in problems[1:]:
        apart |= (problem.decisions.out != first.decisions.out).any(axis=1)
        for column in ("on_min", "on_max"):
            apart |= (problem.case.values("units", column) != first.case.values("units", column)).any(axis=0)
    return list(first.case.units.index[apart])
