"""One plan for both ends of the band.

Each plan has a worst case and a cheapest best case, and every objective follows from those two costs. Solves
at the two ends give plans to try, and bounds on all others. Only if a gap is left between them are both ends
searched together. With no such solves in hand, most routes begin with that search.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from interlink.case.bands import bands_of, can_be_curtailed
from interlink.case.outcomes import at_level, differences
from interlink.case.values import changed_values
from interlink.errors import InfeasibleError, InputError, NoScheduleError
from interlink.results import Result
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import within
from interlink.solve.dispatch import Dispatch, plan_of
from interlink.solve.intervals.objective import CostBound, Objective, TieBreak
from interlink.solve.intervals.wind_cap import WindCap
from interlink.solve.methods.level import at
from interlink.solve.plan import Planned, dispatch_each, find_plan, schedule
from interlink.solve.problem import Problem, Problems
from interlink.solve.summary import result_of, with_worst
from interlink.solve.tolerances import PLAY
from interlink.solve.worst.search import Worst, find_worst

_ENDS = {"lower": (1.0, 0.0), "upper": (0.0, 1.0)}  # each with its shares of the worst and the best case


@dataclass(frozen=True)
class Pair:
    """The cheapest dispatches of one plan."""

    worst: Dispatch
    best: Dispatch

    @property
    def costs(self) -> tuple[float, float]:
        return self.worst.cost, self.best.cost


def solve(solver: Solver, problems: Problems, known: Sequence[Result]) -> Result:
    """The interval of `problems`. `solver` searches only where the `known` results leave it open."""
    interval = _Interval(solver, problems)
    for result in known:
        interval.learn(result)
    interval.search()
    return interval.result()


class _Interval:
    def __init__(self, solver: Solver, problems: Problems) -> None:
        self.solver, self.problems, settings = solver, problems, solver.settings
        self.objective = Objective(settings.weight, settings.max_deviation)
        self.ends = {level: at_level(problems.case, level, settings.width) for level in _ENDS}
        self.is_wide = bool(differences(*self.ends.values()))
        self.is_ordered = can_be_curtailed(problems.case, settings.width)  # so `lower` is the worst outcome
        if not self.is_ordered and (settings.weight <= 0.5 or settings.max_deviation is not None):
            raise InputError(
                "With a band on what cannot be curtailed, an interval needs a weight above 0.5 and no "
                "max_deviation, since unused supply cannot close it. For the worst case use --method robust."
            )
        self.alone: dict[str, Dispatch] = {}
        self.pairs: dict[bytes, Pair | None] = {}
        self.proven: list[CostBound] = []
        self.searched: list[CostBound] = []  # what finished searches found no way below
        self.joint_bound = -np.inf
        self.timed_out = self.joined = False

    def learn(self, result: Result) -> None:
        """Take over an earlier result's dispatches and bounds."""
        settings, summary = result.settings, result.summary
        bound = -np.inf if summary["lower_bound"] is None else summary["lower_bound"]
        finished = summary["status"] == "optimal" and summary["settings"]["gap"] <= self.solver.gap
        if (level := settings.wind) in _ENDS:
            saved = Dispatch.saved(self.ends[level], result.schedule, level, summary["objective"])
            self._keep_alone(level, replace(saved, bound=bound, timed_out=not finished))
        elif result.redispatch is not None:
            worst = Dispatch.saved(self.ends["lower"], result.schedule, "lower", result.cost["lower"])
            best = Dispatch.saved(
                self.ends["upper"], result.redispatch, "upper", summary["cost_best_redispatched"]
            )
            self.pairs[worst.plan.tobytes()] = Pair(worst, best)
            if settings.max_deviation is None and settings.weight > 0.5:
                self._add_bound((0.5, settings.weight - 0.5), summary["objective"], bound, finished)

    def search(self) -> None:
        """Take ever dearer steps, until the bounds show that no plan does better."""
        share, route = self.objective.best_share, self.solver.route
        weighted = share > 0 and self.objective.max_deviation is None
        apart = route.levels_first or not (weighted and self.is_wide)
        if share <= 0 or ((apart or "lower" in self.alone) and not self._is_settled()):
            self._try_end("lower")
        if share <= 0:  # the worst case alone decides, and nothing searches it again
            self.timed_out |= "lower" not in self.alone or self.alone["lower"].timed_out
        if share < 0 or (share == 0 and not route.break_ties) or not self.is_wide:
            return
        if (apart or "upper" in self.alone) and not self._is_settled():
            self._try_end("upper")
        if not self._is_settled():
            self._search_both()

    def result(self) -> Result:
        solver, pair = self.solver, self._leader()
        finished = partial(Dispatch.finished, solver=solver, shared=True)
        worst = finished(pair.worst)
        best = replace(worst, case=self.ends["upper"]) if pair.best is pair.worst else finished(pair.best)
        stated, wind_share = self._stated_best(Pair(worst, best))
        value = self.objective.value(worst.cost, stated.cost)
        dispatches = {"lower": worst, "upper": replace(stated, case=self.ends["upper"])}
        found = None if self.is_ordered else self._worst_outcome(pair)
        if found and found.dispatch:
            dispatches["worst"] = finished(found.dispatch)
        result = result_of(
            solver, dispatches, value, self._bound(self.objective, self.proven), self.timed_out
        )
        result.summary.update(
            average=(worst.cost + stated.cost) / 2,
            deviation=(worst.cost - stated.cost) / 2,
            cost_best_redispatched=best.cost,
            wind_share=float(wind_share),
            reused=not self.joined,
            worst_case=worst.cost,
            worst_case_proven=True,
        )
        result = replace(result, redispatch=best.schedule("upper"))
        return with_worst(result, found.values, found.proven) if found else result

    def _worst_outcome(self, pair: Pair) -> Worst:
        """The dearest of what the search finds and the two ends."""
        case, plan = self.problems.case, plan_of([pair.worst, pair.best])
        found, end = (
            find_worst(self.solver, self.problems, plan, pair.worst.loading),
            max(pair.worst, pair.best, key=lambda one: one.cost),
        )
        if end.cost <= found.cost:
            return found
        values = changed_values(case, end.case, list(bands_of(case, self.solver.settings.width)))
        return replace(found, values=values, dispatch=end)

    @cached_property
    def _problems(self) -> dict[str, Problem]:
        return {level: self.problems.of(outcome) for level, outcome in self.ends.items()}

    def _add_bound(self, shares: tuple[float, float], value: float, bound: float, finished: bool) -> None:
        """Where the gas equation keeps the bound far off, a finished search vouches for its value instead."""
        local = finished and not within(value, bound, self.solver.gap)
        self.proven.append(CostBound(*shares, bound))
        self.searched.append(CostBound(*shares, value if local else bound))

    def _bound(self, objective: Objective, bounds: list[CostBound]) -> float:
        return max(objective.least(bounds), self.joint_bound)

    def _keep_alone(self, level: str, dispatch: Dispatch) -> None:
        for end in [level] if self.is_wide else _ENDS:
            self.alone[end] = dispatch
            self._add_bound(_ENDS[end], dispatch.cost, dispatch.bound, not dispatch.timed_out)

    def _try_end(self, level: str) -> None:
        """Solve one end alone, and dispatch its plan at the other. A spare thread solves that meanwhile."""
        spare = self.solver.workers > 1 and self.objective.best_share > 0 and self.is_wide
        if levels := [end for end in (_ENDS if spare else [level]) if end not in self.alone]:
            problems = self._problems
            found = self.solver.each(lambda solver, end: self._alone(solver, problems[end], end), levels)
            for end, dispatch in zip(levels, found, strict=True):
                if dispatch:
                    self._keep_alone(end, dispatch)
        if level in self.alone and (level == "lower" or not self._is_settled()):
            self._evaluate(self.alone[level])

    def _alone(self, solver: Solver, problem: Problem, level: str) -> Dispatch | None:
        """Where a schedule is in hand, a failure here proves nothing."""
        solver = solver.doing(f"{level} end").with_share(1 / 2 if self.is_wide else 1)
        try:
            return schedule(solver, problem, at(self.problems.case, level))
        except (InfeasibleError, NoScheduleError):
            if level == "lower" and not any(self.pairs.values()):
                raise
            self.timed_out |= not solver.remaining
            return None

    def _evaluate(self, dispatch: Dispatch) -> None:
        """Dispatch the same plan at both ends."""
        if (key := dispatch.plan.tobytes()) in self.pairs:
            return
        found = {level: one for level, one in self.alone.items() if one.plan.tobytes() == key}
        missing = {level: self._problems[level] for level in _ENDS if level not in found}
        near = {level: self.alone.get(level, dispatch).loading for level in missing}
        each = dispatch_each(self.solver.with_share(1 / 2), missing, dispatch.plan, near)
        self.timed_out |= any(one.timed_out for one in each.values())
        found |= each
        self.pairs[key] = self._pair(found["lower"], found.get("upper")) if "lower" in found else None

    def _search_both(self) -> None:
        self.joined, solver = True, self.solver
        names = [at(self.problems.case, level, always=True) for level in _ENDS]
        objective, near, rival = self.objective, None, None
        if any(self.pairs.values()):
            pair = self._leader()
            objective = replace(objective, typical=pair.worst.cost)
            near = dict(zip(names, (pair.worst.loading, pair.best.loading), strict=True))
            rival = dict(zip(names, (pair.worst, pair.best), strict=True))
            solver = replace(
                solver, settings=replace(solver.settings, tighten=0)
            )  # the ends had their rounds
        goal = objective if objective.best_share else TieBreak(objective.typical)
        start = rival and Planned(rival, goal.of([one.cost for one in rival.values()]))
        found = find_plan(
            solver, dict(zip(names, self._problems.values(), strict=True)), goal, near, start or None
        )
        self.timed_out |= found.timed_out
        self.joint_bound = found.bound if objective.best_share else -np.inf
        worst, best = found.dispatches.values()
        self.pairs[worst.plan.tobytes()] = self._pair(worst, best)

    def _is_settled(self) -> bool:
        """At a weight of ½ the lower end's solve has the least worst case, and the average breaks ties."""
        if not any(self.pairs.values()):
            return False
        weighs_best, goal = self.objective.best_share > 0, self.solver.settings.prove
        objective = self.objective if weighs_best else Objective(weight=1)
        value = objective.of(self._leader().costs)
        if goal is not None and weighs_best and not within(value, self._bound(objective, self.proven), goal):
            return False
        return within(value, self._bound(objective, self.searched), self.solver.gap)

    def _leader(self) -> Pair:
        """The best pair so far. Ties go to the lower average."""
        pairs = [pair for pair in self.pairs.values() if pair]
        objective = self.objective if self.objective.best_share > 0 else Objective(0.5)
        least = min(objective.of(pair.costs) for pair in pairs)
        return min(
            (p for p in pairs if within(objective.of(p.costs), least, PLAY)), key=lambda p: sum(p.costs)
        )

    def _stated_best(self, pair: Pair) -> tuple[Dispatch, float]:
        target = self.objective.stated_best(*pair.costs)
        if target <= pair.best.cost:
            return pair.best, 1.0
        if target >= pair.worst.cost:
            return pair.worst, 0.0
        solver = self.solver.doing("capping wind")
        lower, upper = self._problems.values()
        answer = WindCap(solver, lower, upper, pair.worst, pair.best).costing(target)
        self.timed_out |= not solver.remaining
        return answer

    def _pair(self, worst: Dispatch, best: Dispatch | None) -> Pair | None:
        """Where supply can be curtailed, the worst case's dispatch is open to the upper end too."""
        if self.is_ordered and not (best and best.cost < worst.cost and best.table is not worst.table):
            return Pair(worst, worst)
        return Pair(worst, best) if best else None
