"""One commitment for both wind bounds.

Each commitment has a worst case and a cheapest best case, and every objective follows from those two costs.
The solves at the two bounds give commitments to try, and floors under all others. Only if a gap is left
between them is the model with both dispatches searched.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from interlink.case import Case, available_wind
from interlink.errors import InfeasibleError, NoScheduleError
from interlink.results import Result
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch
from interlink.solve.gas_flow.search import search
from interlink.solve.intervals.joint import joint_program
from interlink.solve.intervals.objective import Floor, Objective
from interlink.solve.intervals.wind_cap import WindCap
from interlink.solve.levels import LevelSolver, Solved
from interlink.solve.milp.staged import within
from interlink.solve.problem import Problem
from interlink.solve.program import Program
from interlink.solve.summary import summarise

_TIE = 1e-6
_SHARES = {"lower": (1.0, 0.0), "upper": (0.0, 1.0)}


@dataclass(frozen=True)
class Pair:
    """The cheapest dispatches of one commitment."""

    worst: Dispatch
    best: Dispatch


@dataclass(frozen=True)
class IntervalAnswer:
    pair: Pair
    stated_best: Dispatch
    wind_share: float
    objective: float
    bound: float
    timed_out: bool
    reused: bool


def solve(solver: Solver, levels: LevelSolver, known: Sequence[Result]) -> Result:
    interval = IntervalSolver(solver, levels, known)
    return _result(solver, levels.case, interval.solve(), interval.winds)


def _result(solver: Solver, case: Case, answer: IntervalAnswer, winds: Mapping[str, pd.DataFrame]) -> Result:
    worst, best = answer.pair.worst, answer.stated_best
    dispatches = {"lower": worst, "upper": best}
    summary = summarise(solver, case, dispatches, answer.objective, answer.bound, answer.timed_out) | {
        "average": (worst.cost + best.cost) / 2,
        "deviation": (worst.cost - best.cost) / 2,
        "cost_best_redispatched": answer.pair.best.cost,
        "wind_share": float(answer.wind_share),
        "reused": answer.reused,
    }
    schedule = pd.concat(
        [d.schedule(level, winds[level]) for level, d in dispatches.items()], ignore_index=True
    )
    return Result(summary, schedule, answer.pair.best.schedule("upper", winds["upper"]))


class IntervalSolver:
    def __init__(self, solver: Solver, levels: LevelSolver, known: Sequence[Result]) -> None:
        self.solver, self.levels, self.case = solver, levels, levels.case
        settings = solver.settings
        self.objective = Objective(settings.weight, settings.max_deviation)
        self.winds = {level: available_wind(self.case, level, settings.width) for level in _SHARES}
        self.alone: dict[str, Solved] = {}
        self.pairs: dict[bytes, Pair | None] = {}
        self.proven: list[Floor] = []
        self.searched: list[Floor] = []  # what finished searches found no way below
        self.joint_bound = -np.inf
        self.timed_out = self.joined = False
        for result in known:
            self._learn(result)

    def solve(self) -> IntervalAnswer:
        self._solve_alone("lower", share=0.5)
        self._evaluate(self.alone["lower"].dispatch.commitment(self.case))
        if self.objective.best_share >= 0:
            self._improve()
        if self.objective.best_share <= 0:  # the worst case alone decides, and nothing searches it again
            self.timed_out |= self.alone["lower"].timed_out
        pair = self._leader()
        stated, share = self._stated_best(pair)
        value = self.objective.value(pair.worst.cost, stated.cost)
        bound = max(self.objective.least(self.proven), self.joint_bound)
        return IntervalAnswer(pair, stated, share, value, min(bound, value), self.timed_out, not self.joined)

    def _learn(self, result: Result) -> None:
        """Take over an earlier result's dispatches and bounds."""
        settings, summary = result.settings, result.summary
        bound = -np.inf if summary["lower_bound"] is None else summary["lower_bound"]
        finished = summary["status"] == "optimal" and summary["settings"]["gap"] <= self.solver.gap
        if settings.wind in _SHARES:
            dispatch = Dispatch.saved(result.schedule, settings.wind, summary["objective"])
            self._keep_alone(settings.wind, Solved(dispatch, bound, not finished))
        elif result.redispatch is not None:
            worst = Dispatch.saved(result.schedule, "lower", result.cost["lower"])
            best = Dispatch.saved(result.redispatch, "upper", summary["cost_best_redispatched"])
            self.pairs[_key(worst.commitment(self.case))] = Pair(worst, best)
            if settings.max_deviation is None and settings.weight > 0.5:
                self._add_floors((0.5, settings.weight - 0.5), summary["objective"], bound, finished)

    def _add_floors(self, shares: tuple[float, float], value: float, bound: float, finished: bool) -> None:
        """Where the gas equation keeps the bound far off, a finished search vouches for its value instead."""
        local = finished and not within(value, bound, self.solver.gap)
        self.proven.append(Floor(*shares, bound))
        self.searched.append(Floor(*shares, value if local else bound))

    def _keep_alone(self, level: str, solved: Solved) -> None:
        self.alone[level] = solved
        self._add_floors(_SHARES[level], solved.dispatch.cost, solved.bound, not solved.timed_out)

    def _solve_alone(self, level: str, share: float) -> None:
        if level not in self.alone:
            solver = self.solver.doing(f"{level} wind").with_share(share if self._wind_matters() else 1)
            self._keep_alone(level, self.levels.commit(solver, self.winds[level], level))

    def _wind_matters(self) -> bool:
        return not self.winds["lower"].equals(self.winds["upper"])

    def _improve(self) -> None:
        """Take ever dearer steps, until the floors show that no commitment does better."""
        for step in (self._bound_upper, self._bound_jointly, self._try_upper, self._search_jointly):
            if not self._settled():
                step()

    def _bound_upper(self) -> None:
        if not self._wind_matters():
            self._keep_alone("upper", self.alone["lower"])
        elif "upper" not in self.alone:
            solver = self.solver.doing("upper wind").unhurried()
            bound = self.levels.relaxed_bound(solver, self.winds["upper"])
            self._add_floors(_SHARES["upper"], bound, bound, finished=False)

    def _try_upper(self) -> None:
        """Not worth a solve if the relaxations show already that sharing a commitment has a cost."""
        apart = self.objective.least(self.proven)
        if "upper" not in self.alone and self.joint_bound > apart + _TIE * abs(apart):
            return
        try:
            self._solve_alone("upper", share=0.6)
        except (InfeasibleError, NoScheduleError):  # the lower bound's schedule is one, so this is no proof
            return
        if not self._settled():
            self._evaluate(self.alone["upper"].dispatch.commitment(self.case))

    def _settled(self) -> bool:
        """At a weight of ½ the lower bound's solve has the least worst case, and the average breaks ties."""
        objective = self.objective if self.objective.best_share > 0 else Objective(weight=1)
        pair = self._leader()
        value = objective.reachable(pair.worst.cost, pair.best.cost)
        return within(value, max(objective.least(self.searched), self.joint_bound), self.solver.gap)

    def _leader(self) -> Pair:
        """The best pair so far. Ties go to the lower average."""
        pairs = [pair for pair in self.pairs.values() if pair]
        objective = self.objective if self.objective.best_share > 0 else Objective(0.5)
        values = [objective.reachable(pair.worst.cost, pair.best.cost) for pair in pairs]
        tied = [pair for pair, value in zip(pairs, values, strict=True) if within(value, min(values), _TIE)]
        return min(tied, key=lambda pair: pair.worst.cost + pair.best.cost)

    def _evaluate(self, commitment: np.ndarray) -> None:
        """Dispatch a commitment at both bounds."""
        if _key(commitment) not in self.pairs:
            pair = None
            if worst := self._dispatch("lower", commitment):
                best = self._dispatch("upper", commitment) if self._wind_matters() else None
                # Wind can be curtailed, so the worst case is open to the upper bound too.
                pair = Pair(worst, best if best and best.cost < worst.cost else worst)
            self.pairs[_key(commitment)] = pair

    def _dispatch(self, level: str, commitment: np.ndarray) -> Dispatch | None:
        near = self.alone.get(level, self.alone["lower"]).dispatch
        if level in self.alone and _key(near.commitment(self.case)) == _key(commitment):
            return near
        solver = self.solver.doing(f"re-dispatch at {level} wind").with_share(0.5)
        try:
            solved = self.levels.redispatch(solver, self.winds[level], commitment, near, "thorough")
        except (InfeasibleError, NoScheduleError):
            self.timed_out |= not solver.remaining
            return None
        self.timed_out |= solved.timed_out
        return solved.dispatch

    @cached_property
    def _joint(self) -> Problem:
        return Problem(self.case, self.solver.settings, count=2)

    def _joint_program(self) -> Program:
        program = self._joint.program(*self.winds.values())
        return joint_program(program, self._joint.costs, self.objective, self._leader().worst.cost)

    def _bound_jointly(self) -> None:
        if self.objective.best_share > 0:
            relaxed = self._joint.pipes.relaxation(self._joint_program())
            self.joint_bound = self.solver.doing("both bounds").linear(relaxed).bound

    def _search_jointly(self) -> None:
        self.joined = True
        leader, solver = self._leader(), self.solver.doing("both bounds").with_share(0.7)
        solver = replace(solver, settings=replace(solver.settings, tighten=0))  # the levels had their rounds
        near = np.concatenate([self.levels.loading(leader.worst), self.levels.loading(leader.best)])
        outcome = search(solver, self._joint_program(), self._joint.pipes, near)
        self.timed_out |= outcome.timed_out
        if self.objective.best_share > 0 and not outcome.infeasible:
            self.joint_bound = max(self.joint_bound, outcome.bound)
        if outcome.values is not None:
            self._evaluate(np.round(outcome.values[self._joint.on]))

    def _stated_best(self, pair: Pair) -> tuple[Dispatch, float]:
        target = self.objective.stated_best(pair.worst.cost, pair.best.cost)
        if target <= pair.best.cost:
            return pair.best, 1.0
        if target >= pair.worst.cost:
            return pair.worst, 0.0
        solver = self.solver.doing("capping wind")
        cap = WindCap(solver, self.levels, self.winds["lower"], self.winds["upper"], pair.worst, pair.best)
        answer = cap.costing(target)
        self.timed_out |= not solver.remaining
        return answer


def _key(commitment: np.ndarray) -> bytes:
    return (commitment > 0.5).tobytes()
