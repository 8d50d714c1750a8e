"""Move a schedule that obeys the gas equations by the hour until it passes the replay.

Each round simulates the schedule, adds rows that keep the simulated pressures within their limits to first
order, and finds the hourly flow again. The rows only guide the search, so they prove nothing: the bound stays
that of the hourly problem, which holds every schedule that could be returned here.
"""

from dataclasses import dataclass

import numpy as np

from interlink.audit.replay.run import PRECISION, TOLERANCE
from interlink.audit.replay.simulate import Run, converge
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution, Status, within
from interlink.solve.gas_flow.exact_flow import EXACT, find_flow, linearised, price_unit
from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.milp.staged import branch
from interlink.solve.program import Program, Rows, stacked
from interlink.solve.transient.network import STEPS, Trial

_MOST_STEPS = 32
_ROUNDS = 25
_WORTHWHILE = 0.005  # a rise in cost beyond which the binaries are searched again
_CLOSE, _PASSED = 0.2 * TOLERANCE, 0.85 * TOLERANCE
_REACH, _MISSED = 10.0, 0.005  # in model units of pressure

# Prices per model unit of pressure, as multiples of the cost of one model unit of gas for one period.
_SWING, _PINNED_SWING, _MISS, _DEAREST_MISS = 3e-3, 100.0, 100.0, 1e4


def between_hours(solver: Solver, program: Program, pipes: Pipes, hourly: Solution) -> Solution:
    """The solution of an hourly search, with a schedule that passes the replay in place of its own.

    Args:
        solver: Runs the rounds.
        program: What the hourly search solved.
        pipes: Its pipes, with a network to simulate for each level.
        hourly: What that search found.
    """
    if hourly.values is None:
        return hourly
    repair = Repair(solver.doing("between the hours"), program, pipes, hourly.values)
    values = repair.cheapest(hourly.values)
    timed_out = hourly.timed_out or repair.timed_out
    status: Status = "timed_out" if timed_out else "stopped"
    if values is None:
        return Solution(status, bound=hourly.bound, obstacle=repair.obstacle())
    cost = float(program.cost @ values)
    return Solution(status, values, cost, min(hourly.bound, cost))


@dataclass
class _Pace:
    """How far a round may move the pressures, and what it pays for missing a row."""

    reach: float = _REACH
    price: float = _MISS
    missed: float = np.inf
    margin: bool = True
    gaining: bool = False
    stuck: bool = False

    def adapt(self, moved: float, missed: float, cheaper: bool) -> None:
        """Shorter rounds make the rows true. They begin once the rows are met and length gains no more."""
        self.gaining = cheaper and moved > 0.99 * self.reach
        if missed <= _MISSED:
            self.reach, missed = self.reach if self.gaining else min(self.reach, moved + _MISSED) / 2, np.inf
        elif self.price < _DEAREST_MISS or missed < 0.9 * self.missed:
            self.reach, self.price = min(2 * self.reach, _REACH), min(10 * self.price, _DEAREST_MISS)
        else:  # the limits leave no room for the margin, or none at all
            self.stuck, self.margin, missed = not self.margin, False, np.inf
        self.missed = missed


class Repair:
    """The rounds for one program. Every wind level in it is simulated."""

    def __init__(self, solver: Solver, program: Program, pipes: Pipes, values: np.ndarray) -> None:
        self.solver, self.program, self.pipes = solver, program, pipes
        self.unit = price_unit(program, values)
        self.timed_out = False
        self._pressures = np.concatenate([network.pressure.indices for network in pipes.networks])
        self._hourly, self._steps = values, STEPS
        self._broken: dict[int, np.ndarray] = {}
        self._trials = self._simulate(values, margin=False)

    def cheapest(self, hourly: np.ndarray) -> np.ndarray | None:
        """Repair under the hourly schedule's binaries, and if that is dear or fails, under others."""
        if self._worst() <= _CLOSE and self._passes(hourly, _PASSED):
            return hourly
        first = self._hold(hourly, np.inf)
        cost = np.inf if first is None else float(self.program.cost @ first)
        if within(cost, self.program.cost @ hourly, max(self.solver.gap, _WORTHWHILE)):
            return first
        other, binaries = self._recommit(cost), self.program.binaries
        if other is None or np.allclose(other[binaries], hourly[binaries], atol=0.5):
            return first
        second = self._hold(other, cost)
        return first if second is None else second

    def obstacle(self) -> str:
        """Why there is no schedule, as the end of a sentence. The figure is the replay's, not a round's."""
        name, run = "last one tried", self._replay(self._trials[0].values)
        if run.outside.max() <= TOLERANCE:  # it failed for missing the hourly equations
            name, run = "hourly one", self._replay(self._hourly)
        nodes = self.pipes.networks[0].case.gas_nodes.index
        excess = run.mesh.day.excess(run.pressure)
        _, period, _, node = np.unravel_index(excess.argmax(), excess.shape)
        return (
            f" that keeps its pressure limits between the hours. In the {name}, gas node "
            f"{nodes[node]} is {run.outside[node]:.2%} outside in period "
            f"{period + 1}. That is no proof that there is none. `--gas exact` keeps the limits by the hour."
        )

    def _hold(self, values: np.ndarray, cutoff: float) -> np.ndarray | None:
        """Rounds under fixed binaries. None unless they end in a schedule below `cutoff` that passes."""
        calm = self._flow(self._calm(self.program, _PINNED_SWING), values)
        if calm is not None:
            values = calm[: self.program.size]
        pace, self._broken, self._steps = _Pace(), {}, STEPS
        for _ in range(_ROUNDS):
            cost = float(self.program.cost @ values)
            self._trials = self._simulate(values, pace.margin)
            self.solver.say(f"cost {cost:,.2f}, pressure up to {max(self._worst(), 0):.3%} outside")
            if self._worst() > _CLOSE or pace.gaining or not self._is_exact(values):
                values = self._round(values, pace)
            elif cost >= cutoff or self._passes(values, _PASSED):
                return values if cost < cutoff else None
            else:
                self._steps, self._broken = 2 * self._steps, {}
            if pace.stuck or self._steps > _MOST_STEPS:
                break
        usable = self.program.cost @ values < cutoff and self._is_exact(values)
        return values if usable and self._passes(values, 0.99 * TOLERANCE) else None

    def _round(self, values: np.ndarray, pace: _Pace) -> np.ndarray:
        narrowed, cost = self._narrowed(pace.price), self.program.cost
        found = self._flow(self._within(self._calm(narrowed, _SWING), values, pace.reach), values)
        if found is None:
            pace.reach /= 2
            pace.stuck = pace.reach < _MISSED
            return values
        moved = float(np.abs(found[self._pressures] - values[self._pressures]).max())
        cheaper = not within(cost @ values, cost @ found[: len(cost)], self.solver.gap)
        pace.adapt(moved, float(found[len(cost) : narrowed.size].sum()), cheaper)
        return found[: len(cost)]

    def _recommit(self, cost: float) -> np.ndarray | None:
        """Search the binaries on the tangents of the last round, and on its rows.

        Those rows say nothing about other states of valves and bypasses, for which simpler ones stand in.
        """
        program, solver = self.program, self.solver.with_share(1 / 2).on_network()
        if (program.lower == program.upper)[program.binaries].all():
            return None
        loading = self.pipes.loading(self._trials[0].values)
        rows = [part for trial in self._trials for part in trial.network.switching(trial.run.mesh.day)]
        guided = program.with_soft_rows(stacked(rows), _MISS * self.unit) if rows else self._narrowed(_MISS)
        found = branch(solver, linearised(guided, self.pipes, loading, self.unit))
        self.timed_out |= found.status == "timed_out"
        if found.values is None or within(cost, found.objective, solver.gap / 2):
            return None
        return found.values[: program.size]

    def _simulate(self, values: np.ndarray, margin: bool) -> list[Trial]:
        trials = [Trial.of(network, values, self._steps) for network in self.pipes.networks]
        return [trial.with_margin() for trial in trials] if margin else trials

    def _worst(self) -> float:
        return max(float(trial.excess.max()) for trial in self._trials)

    def _is_exact(self, values: np.ndarray) -> bool:
        return bool(self.pipes.residuals(values).max() <= EXACT)

    def _passes(self, values: np.ndarray, tolerance: float) -> bool:
        return bool(self._replay(values).outside.max() <= tolerance)

    def _replay(self, values: np.ndarray) -> Run:
        """What the replay will say of the level that is furthest outside."""
        runs = (converge(network.day(values), PRECISION * TOLERANCE)[0] for network in self.pipes.networks)
        return max(runs, key=lambda run: run.outside.max())

    def _narrowed(self, price: float) -> Program:
        """The program with the rows of the last trials. A sample that was once outside keeps its row."""
        rows = []
        for number, trial in enumerate(self._trials):
            critical = trial.critical()
            self._broken[number] = self._broken.get(number, False) | (critical & (trial.excess > 0))
            rows.append(trial.rows(critical | self._broken[number]))
        return self.program.with_soft_rows(stacked(rows), price * self.unit)

    def _calm(self, program: Program, pinned: float) -> Program:
        """Put a slight price on each change of pressure, or equal costs would let the schedule swing freely.

        A pressure that a compressor or valve pins to a fixed one cannot change at all, and has its own price.
        """
        for trial in self._trials:
            pairs, is_pinned = trial.network.changes(trial.run.mesh.day)
            rows = Rows.dense(pairs, np.tile([1.0, -1.0], (len(pairs), 1)), 0, 0)
            program = program.with_soft_rows(rows, np.where(is_pinned, pinned, _SWING) * self.unit)
        return program

    def _within(self, program: Program, values: np.ndarray, reach: float) -> Program:
        columns = self._pressures
        limits = program.lower[columns], program.upper[columns]
        return program.with_bounds(
            columns, *(np.clip(values[columns] + way, *limits) for way in (-reach, reach))
        )

    def _flow(self, program: Program, values: np.ndarray) -> np.ndarray | None:
        held, loading = program.fixed(program.binaries, values), self.pipes.loading(values)
        flow = find_flow(self.solver.unhurried(), held, self.pipes, loading, self.unit, tolerance=EXACT / 2)
        return flow.values if flow and flow.exact else None
