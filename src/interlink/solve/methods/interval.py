"""One commitment for both wind bounds.

Each commitment has a worst case and a cheapest best case, and every objective follows from those two costs.
The solves at the two bounds give commitments to try, and floors under all others. Only if a gap is left
between them is the model with both dispatches searched. A large system begins with that search.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from interlink.case import available_wind
from interlink.errors import InfeasibleError, NoScheduleError
from interlink.results import Result
from interlink.settings import SMALL_NETWORK
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch
from interlink.solve.gas_flow.search import relaxed_bound, search
from interlink.solve.intervals.answer import IntervalAnswer, Pair, interval_result
from interlink.solve.intervals.joint import joint_program
from interlink.solve.intervals.objective import Floor, Objective
from interlink.solve.intervals.wind_cap import WindCap
from interlink.solve.levels import LevelSolver, Solved
from interlink.solve.milp.staged import within
from interlink.solve.problem import Problem
from interlink.solve.program import Program
from interlink.solve.shared import Draft, dispatch_each, draft

_TIE = 1e-6
_SHARES = {"lower": (1.0, 0.0), "upper": (0.0, 1.0)}


def solve(solver: Solver, levels: LevelSolver, known: Sequence[Result]) -> Result:
    interval = IntervalSolver(solver, levels, known)
    return interval_result(solver, levels.case, interval.solve(), interval.winds)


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
        self.drafted: Draft | None = None
        self.timed_out = self.joined = False
        for result in known:
            self._learn(result)

    def solve(self) -> IntervalAnswer:
        if self._starts_jointly():
            self._draft()
        share = self.objective.best_share
        if share <= 0 or not any(self.pairs.values()) or not self._settled() or self._draft_misled():
            self._solve_lower()
        # On a large network, breaking the tie at a weight of ½ would be the hardest search of all.
        if share > 0 or (share == 0 and not self.solver.large_network):
            self._improve()
        if share <= 0:  # the worst case alone decides, and nothing searches it again
            self.timed_out |= "lower" not in self.alone or self.alone["lower"].timed_out
        pair = self._leader()
        stated, wind_share = self._stated_best(pair)
        value = self.objective.value(pair.worst.cost, stated.cost)
        bound = max(self.objective.least(self.proven), self.joint_bound)
        return IntervalAnswer(
            pair, stated, wind_share, value, min(bound, value), self.timed_out, not self.joined
        )

    def _starts_jointly(self) -> bool:
        """With many pipes, the bounds' own solves take as long as the shared one, and prove less.

        Only tightening is cheaper one level at a time, and a large network has too little of it to matter.
        """
        settings = self.solver.settings
        weighted = self.objective.best_share > 0 and self.objective.max_deviation is None
        fresh = not self.alone and not self.pairs
        piped = settings.gas == "exact" and len(self.case.pipes) * len(self.case.periods) > SMALL_NETWORK
        cheaper = self.solver.large_network or (piped and not settings.tighten and settings.prove is None)
        return cheaper and weighted and fresh and self._wind_matters()

    def _draft_misled(self) -> bool:
        """Whether the dispatches' own binaries add enough for another commitment to be worth a cheap try."""
        if self.drafted is None or self.solver.large_network:
            return False
        pair = self._leader()
        value = self.objective.reachable(pair.worst.cost, pair.best.cost)
        return not within(value, self.drafted.value, self.solver.gap / 2)

    def _solve_lower(self) -> None:
        """A spare thread solves the upper bound meanwhile, which most intervals need next."""
        spare = self.solver.workers > 1 and self.objective.best_share > 0 and self._wind_matters()
        if spare and not self.alone:
            self.levels.prepare()
            for level, solved in zip(_SHARES, self.solver.each(self._commit, list(_SHARES)), strict=True):
                if solved:
                    self._keep_alone(level, solved)
        if "lower" not in self.alone:
            solved = self._commit(self.solver, "lower", needed=not any(self.pairs.values()))
            if solved is None:
                return
            self._keep_alone("lower", solved)
        self._evaluate(self.alone["lower"].dispatch.commitment(self.case))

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

    def _commit(self, solver: Solver, level: str, needed: bool = False) -> Solved | None:
        """Where a schedule is in hand, a failure here proves nothing."""
        solver = solver.doing(f"{level} wind").with_share(0.5 if self._wind_matters() else 1)
        try:
            return self.levels.commit(solver, self.winds[level], level)
        except (InfeasibleError, NoScheduleError):
            if needed:
                raise
            self.timed_out |= not solver.remaining
            return None

    def _wind_matters(self) -> bool:
        return not self.winds["lower"].equals(self.winds["upper"])

    def _improve(self) -> None:
        """Take ever dearer steps, until the floors show that no commitment does better."""
        steps = self._bound_upper, self._bound_jointly, self._try_upper, self._draft, self._search_jointly
        for step in steps:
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
        if "upper" not in self.alone and (solved := self._commit(self.solver, "upper")):
            self._keep_alone("upper", solved)
        if "upper" in self.alone and not self._settled():
            self._evaluate(self.alone["upper"].dispatch.commitment(self.case))

    def _settled(self) -> bool:
        """At a weight of ½ the lower bound's solve has the least worst case, and the average breaks ties."""
        objective = self.objective if self.objective.best_share > 0 else Objective(weight=1)
        pair = self._leader()
        value = objective.reachable(pair.worst.cost, pair.best.cost)
        goal, gap = self.solver.settings.prove, self.solver.gap
        if self.drafted and self.drafted.commitment is not None and self.drafted.vouches_for(value, gap):
            return True
        proven = max(objective.least(self.proven), self.joint_bound)
        if goal is not None and self.objective.best_share > 0 and not within(value, proven, goal):
            return False
        return within(value, max(objective.least(self.searched), self.joint_bound), gap)

    def _leader(self) -> Pair:
        """The best pair so far. Ties go to the lower average."""
        pairs = [pair for pair in self.pairs.values() if pair]
        objective = self.objective if self.objective.best_share > 0 else Objective(0.5)
        values = [objective.reachable(pair.worst.cost, pair.best.cost) for pair in pairs]
        tied = [pair for pair, value in zip(pairs, values, strict=True) if within(value, min(values), _TIE)]
        return min(tied, key=lambda pair: pair.worst.cost + pair.best.cost)

    def _evaluate(self, commitment: np.ndarray, loadings: dict[str, np.ndarray] | None = None) -> None:
        """Dispatch a commitment at both bounds."""
        key = _key(commitment)
        if key in self.pairs:
            return
        alone = {level: solved.dispatch for level, solved in self.alone.items()}
        found = {level: one for level, one in alone.items() if _key(one.commitment(self.case)) == key}
        levels = list(_SHARES) if self._wind_matters() else ["lower"]
        winds = {level: self.winds[level] for level in levels if level not in found}
        loadings = loadings or {
            level: self.levels.loading(alone.get(level) or alone.get("lower") or self._leader().worst)
            for level in winds
        }
        each = dispatch_each(self.solver.with_share(0.5), self.levels, winds, commitment, loadings)
        for level, solved in each.items():
            if solved:
                found[level] = solved.dispatch
                self.timed_out |= solved.timed_out
        worst, best = found.get("lower"), found.get("upper")
        # Wind can be curtailed, so the worst case is open to the upper bound too.
        self.pairs[key] = Pair(worst, best if best and best.cost < worst.cost else worst) if worst else None

    @cached_property
    def _joint(self) -> Problem:
        return Problem(self.case, self.solver.settings, count=2)

    def _joint_program(self) -> Program:
        program = self._joint.program(*self.winds.values())
        worst = self._leader().worst.cost if any(self.pairs.values()) else np.nan  # a weighted one needs none
        return joint_program(program, self._joint.costs, self.objective, worst)

    def _bound_jointly(self) -> None:
        if self.objective.best_share > 0:
            bound = relaxed_bound(self.solver.doing("both bounds"), self._joint_program(), self._joint.pipes)
            self.joint_bound = max(self.joint_bound, bound)

    def _joint_start(self) -> tuple[Solver, np.ndarray | None]:
        """A solver for the joint model, and the leader's loadings."""
        self.joined = True
        solver = self.solver.doing("both bounds").with_share(0.7)
        if not any(self.pairs.values()):
            return solver, self.levels.rough_loadings(solver, self.winds.values())
        leader = self._leader()
        near = np.concatenate([self.levels.loading(leader.worst), self.levels.loading(leader.best)])
        settings = replace(solver.settings, tighten=0)  # the levels had their rounds
        return replace(solver, settings=settings), near

    def _draft(self) -> None:
        if self.drafted or self.objective.best_share <= 0:
            return
        solver, near = self._joint_start()
        self.drafted = found = draft(solver, self._joint, self._joint_program(), near)
        self.timed_out |= found.timed_out
        if found.commitment is not None:
            self.joint_bound = max(self.joint_bound, found.bound)
            self._evaluate(found.commitment, dict(zip(_SHARES, found.loadings, strict=True)))

    def _search_jointly(self) -> None:
        solver, near = self._joint_start()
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
