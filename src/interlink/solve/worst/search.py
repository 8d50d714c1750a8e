"""Find a plan's worst outcome. An LP proposes outcomes, and a real dispatch judges each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.case.bands import can_be_curtailed
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import within
from interlink.solve.dispatch import Dispatch
from interlink.solve.gas_flow.exact_flow import linearised
from interlink.solve.lazy import secure_linear, with_all_outages
from interlink.solve.plan import dispatch_each
from interlink.solve.problem import Problems
from interlink.solve.search import search
from interlink.solve.worst.box import Box
from interlink.solve.worst.corners import Corners, OutOfWorkError
from interlink.solve.worst.response import Limits, Response, penalty

_LEAST_SIZE = 2000  # columns and rows: a smaller LP takes no less time
_DISPATCH = 50  # LPs that take as long as a real dispatch


@dataclass(frozen=True)
class Worst:
    """The dearest outcome found for a `plan`. With no `dispatch`, the plan cannot serve it.

    It is `proven` if no outcome within the bands can cost more, within the gap.
    """

    plan: np.ndarray
    shift: np.ndarray
    outcome: Case
    values: pd.DataFrame  # those in which it differs from the forecast
    dispatch: Dispatch | None
    forecast: Dispatch | None
    proven: bool = False

    @property
    def cost(self) -> float:
        return self.dispatch.cost if self.dispatch else np.inf


def find_worst(
    solver: Solver,
    problems: Problems,
    plan: np.ndarray,
    near: np.ndarray | None = None,
    known: dict[bytes, Dispatch] | None = None,
    enough: float = np.inf,
) -> Worst:
    """The worst outcome of a plan within the bands and the budget of the solver's settings.

    Args:
        solver: Runs the LPs and the dispatches.
        problems: Holds the case with its bands.
        plan: What every outcome must keep to.
        near: A loading of the pipes to start from.
        known: Dispatches of this plan that are in hand, by the bytes of their shifts.
        enough: A cost beyond which any outcome will do, so that none need be proven the worst.
    """
    hunt = _Hunt(solver.doing("worst outcome"), problems, plan, near, known or {})
    box, settings = hunt.box, solver.settings
    if not (box.budget and len(box)):
        return replace(hunt.worst, proven=hunt.worst.cost < np.inf)
    if box.allows(box.lower):
        hunt.judge(box.lower)
        if can_be_curtailed(problems.case, settings.width):
            return replace(hunt.worst, proven=hunt.worst.cost < np.inf)
    if box.allows(box.opposite):
        hunt.judge(box.opposite)
    hunt.climb(enough)
    proven = hunt.worst.cost < np.inf and hunt.worst.cost <= enough and hunt.exhaust()
    return replace(hunt.worst, proven=bool(proven))


class _Hunt:
    def __init__(
        self,
        solver: Solver,
        problems: Problems,
        plan: np.ndarray,
        near: np.ndarray | None,
        known: dict[bytes, Dispatch],
    ) -> None:
        self.solver, self.problems, self.plan, self.near, self.known = solver, problems, plan, near, known
        self.box = box = Box(problems.case, solver.settings.width, solver.settings.budget)
        self.costs: dict[bytes, float] = {}
        self.work = float(solver.route.corner_work)
        none = np.zeros(len(box))
        outcome, forecast = self._dispatch(none)
        self.worst = Worst(plan, none, outcome, box.values(none), forecast, forecast)

    def judge(self, shift: np.ndarray) -> float:
        """The real cost of an outcome, which becomes the worst if it is the dearest so far."""
        shift = np.select([shift > 0, shift < 0], [self.box.up, self.box.down], 0.0)  # on the very corner
        if shift.tobytes() not in self.costs and self.worst.cost < np.inf:
            outcome, found = self._dispatch(shift)
            if found is None or found.cost > self.worst.cost:
                values = self.box.values(shift)
                self.worst = replace(self.worst, shift=shift, outcome=outcome, values=values, dispatch=found)
        return self.costs.get(shift.tobytes(), np.inf)

    def climb(self, enough: float) -> None:
        """From several starts, go to the corner that the LP's prices make the dearest, until none is new."""
        for _ in range(self.solver.route.rounds):
            before = self.worst
            if before.cost == np.inf or not self.solver.remaining:
                return
            lp = Response(self._relaxed())
            peaks = {shift.tobytes(): (cost, shift) for cost, shift in self._peaks(lp)}
            for _, shift in sorted(peaks.values(), key=lambda peak: -peak[0])[:2]:
                self.judge(shift)
            if self.worst is before or self.worst.cost > enough or not len(before.outcome.pipes):
                return

    def exhaust(self) -> bool:
        """Go through the corners. Return whether that proves the worst.

        Binaries are held at those of the worst so far, so the LP never costs less than a real dispatch.
        Tangents have no such property, so on them the search is brief and proves nothing.
        """
        problem, gap = self.problems.of(self.box.envelope()), self.solver.gap / 2
        limits, self.sound = self._relaxed(), not len(problem.pipes) and self.box.is_linear()
        self.sound &= self._has_few_outages()
        if len(problem.pipes):
            self.work *= self.solver.route.least_gain
        elif (
            found := search(self.solver.finer(), limits.at(self.worst.shift), problem.pipes)
        ).values is None:
            return False
        else:
            limits = limits.held(found.values)
        lp = Response(limits)
        self.solver.doing("corners")
        size = max(lp.size, _LEAST_SIZE)

        def spend(count: int = 1) -> None:
            self.work -= count * size
            if self.work < 0 or not self.solver.remaining:
                raise OutOfWorkError

        def settled(bound: float) -> bool:
            return self.worst.cost == np.inf or (bound < np.inf and within(bound, self.worst.cost, gap))

        def judge(shift: np.ndarray, bound: float) -> None:
            if not settled(bound):
                spend(_DISPATCH)
                self.judge(shift)
                self.sound &= settled(bound)  # or the binaries matter, and the worst may lie between corners

        try:
            spend(2 * len(self.box))  # what the first node takes, so that a large case does not even start
            Corners(lp, self.box, self.worst.shift, judge, settled, spend).exhaust()
        except OutOfWorkError:
            return False
        return self.sound and self.worst.cost < np.inf

    def _dispatch(self, shift: np.ndarray) -> tuple[Case, Dispatch | None]:
        outcome, key = self.box.outcome(shift), shift.tobytes()
        if (found := self.known.get(key)) is None:
            near = {} if self.near is None else {"": self.near}
            found = dispatch_each(self.solver, {"": self.problems.of(outcome)}, self.plan, near).get("")
        self.costs[key] = found.cost if found else np.inf
        return outcome, found

    def _relaxed(self) -> Limits:
        """The plan's limits, with the tangents at the flow of the worst outcome so far."""
        problem = self.problems.of(self.box.envelope())
        limits = self._secured(Limits.of(problem, self.plan, self.box))
        if not len(problem.pipes):
            return limits
        assert self.worst.dispatch is not None
        loading, price = self.worst.dispatch.loading, penalty(limits.program)
        return replace(limits, program=linearised(limits.program, problem.pipes, loading, price, slack=1.0))

    def _secured(self, limits: Limits) -> Limits:
        """With every row against an outage, or if those are too many, the ones that the worst calls for."""
        program = limits.program
        if not program.contingencies:
            return limits
        if self._has_few_outages():
            return replace(limits, program=with_all_outages(program))
        found = secure_linear(self.solver, limits.at(self.worst.shift))
        return replace(limits, program=program.with_outage_rows(found.outage_rows))

    def _has_few_outages(self) -> bool:
        case = self.problems.case
        count = len(case.lines) ** 2 * len(case.periods) if self.solver.settings.secure else 0
        return count <= self.solver.route.large_rows

    def _peaks(self, lp: Response) -> Iterator[tuple[float, np.ndarray]]:
        """Values that swing from period to period are starts too, since ramps feel those most."""
        box, seen = self.box, set()
        upper, odd = box.opposite, box.entries["period"].to_numpy() % 2 == 1
        swings = [np.where(odd, box.lower, upper), np.where(odd, upper, box.lower)]
        for shift in (self.worst.shift, box.lower, upper, *swings):
            while shift.tobytes() not in seen and (found := lp.solve(shift)).duals is not None:
                seen.add(shift.tobytes())
                if box.allows(shift):
                    yield found.objective, shift
                shift = box.dearest(lp.slopes(found, len(box)))
