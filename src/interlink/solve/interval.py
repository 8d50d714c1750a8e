"""One commitment for both wind bounds.

Each commitment has a worst case and a cheapest best case, and every objective follows from those two costs.
The solves at the two bounds give commitments to try, and floors under all others. Only if a gap is left
between them is the model with both dispatches searched.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from interlink.case import available_wind
from interlink.errors import InfeasibleError, NoScheduleError
from interlink.results import Result
from interlink.solve.adapter import Solver
from interlink.solve.branching import within
from interlink.solve.dispatch import Dispatch
from interlink.solve.levels import LevelSolver, Solved
from interlink.solve.objective import Floor, Objective
from interlink.solve.problem import Problem
from interlink.solve.program import Program, Rows
from interlink.solve.search import search
from interlink.solve.tightening import at_most
from interlink.solve.wind_cap import WindCap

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
        if self.objective.best_share >= 0 and self._solve_upper():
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
        """With exact pipes a finished search vouches for its value, though it proves only its bound."""
        local = self.solver.settings.gas == "exact" and len(self.case.pipes) > 0
        self.proven.append(Floor(*shares, bound))
        self.searched.append(Floor(*shares, value if finished and local else bound))

    def _keep_alone(self, level: str, solved: Solved) -> None:
        self.alone[level] = solved
        self._add_floors(_SHARES[level], solved.dispatch.cost, solved.bound, not solved.timed_out)

    def _solve_alone(self, level: str, share: float) -> None:
        if level not in self.alone:
            solver = self.solver.doing(f"{level} wind").with_share(share if self._wind_matters() else 1)
            self._keep_alone(level, self.levels.commit(solver, self.winds[level], level))

    def _wind_matters(self) -> bool:
        return not self.winds["lower"].equals(self.winds["upper"])

    def _solve_upper(self) -> bool:
        if not self._wind_matters():
            self._keep_alone("upper", self.alone["lower"])
        try:
            self._solve_alone("upper", share=0.6)
        except (InfeasibleError, NoScheduleError):  # the lower bound's schedule is one, so time ran out
            self.timed_out = True
            bound = self.levels.relaxed_bound(self.solver.unhurried(), self.winds["upper"])
            self.proven.append(Floor(*_SHARES["upper"], bound))
        return "upper" in self.alone

    def _improve(self) -> None:
        if not self._settled(self.objective) or not self._tie_settled():
            self._evaluate(self.alone["upper"].dispatch.commitment(self.case))
        if not self._settled(self.objective) and self.objective.best_share > 0:
            self._search_jointly()
        if not self._tie_settled():
            self._search_jointly()

    def _settled(self, objective: Objective) -> bool:
        pair = self._leader()
        value = objective.reachable(pair.worst.cost, pair.best.cost)
        return within(value, objective.least(self.searched), self.solver.gap)

    def _tie_settled(self) -> bool:
        """At a weight of ½ only the worst case counts, and the average must decide between equals."""
        return self.objective.best_share != 0 or self._settled(Objective())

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
                pair = Pair(
                    worst, best if best and best.cost < worst.cost else worst
                )  # wind can be curtailed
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

    def _search_jointly(self) -> None:
        self.joined = True
        leader, solver = self._leader(), self.solver.doing("both bounds").with_share(0.7)
        solver = replace(
            solver, settings=replace(solver.settings, tighten=0)
        )  # the two levels had their rounds
        problem = Problem(self.case, solver.settings, count=2)
        near = np.concatenate([self.levels.loading(leader.worst), self.levels.loading(leader.best)])
        program = _joint_program(problem, problem.program(*self.winds.values()), self.objective, leader)
        outcome = search(solver, program, problem.pipes, near)
        self.timed_out |= outcome.timed_out
        if self.objective.best_share > 0 and not outcome.infeasible:
            self.joint_bound = outcome.bound
        if outcome.values is not None:
            self._evaluate(np.round(outcome.values[problem.on]))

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


def _joint_program(problem: Problem, program: Program, objective: Objective, leader: Pair) -> Program:
    """No form rewards a dearer dispatch, so the solver has no reason to fake a cost."""
    worst, best = problem.costs
    if objective.best_share == 0:
        return program.with_cost(best).with_rows(
            at_most(worst, leader.worst.cost + _TIE / 10 * abs(leader.worst.cost))
        )
    if objective.max_deviation is None:
        return program.with_cost(worst / 2 + objective.best_share * best)
    # One more column: the cost that must be added to the best case to keep to the limit.
    scale = max(1.0, abs(leader.worst.cost) / 1000)
    spread = np.append((worst - best) / scale, -1.0)
    columns = np.flatnonzero(spread)
    limit = Rows.dense(columns[None], spread[columns][None], -np.inf, 2 * objective.max_deviation / scale)
    return program.with_cost((worst + best) / 2).with_columns(np.array([scale / 2])).with_rows(limit)
