"""Solve the windows in turn, and open earlier ones again where they have led a later one astray."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.case.windows import stocks, window
from interlink.errors import InfeasibleError, InterlinkError, NoScheduleError
from interlink.results.carry import has_periodic_stock, with_needed_reserve
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch
from interlink.solve.methods.level import at
from interlink.solve.methods.rolling.blocks import blocks_bound, has_no_schedule, opening_stocks
from interlink.solve.methods.rolling.guide import Guide, guide_for
from interlink.solve.methods.rolling.horizon import Horizon, Span
from interlink.solve.methods.rolling.steps import (
    Chain,
    Step,
    forget_windows,
    opened_on,
    save_step,
    saved_step,
)
from interlink.solve.methods.rolling.window import window_problem
from interlink.solve.plan import Planned, find_plan
from interlink.version import __version__


@dataclass(frozen=True)
class _Solved:
    """`total` is the objective from the case's first period on, by which two tries of a window compare."""

    span: Span
    planned: Planned
    total: float


class Roll:
    """One run on a `solver` through a `horizon`."""

    def __init__(self, solver: Solver, horizon: Horizon) -> None:
        self.solver, self.horizon, self.chain = solver, horizon, Chain(horizon.outcomes)
        self._current: dict[str, Guide] = {}
        self._guided_from: list[str] = []  # the seals of the states that those guides start from

    def run(self) -> None:
        """Solve each window that no earlier run has saved."""
        total, folder = self.horizon.windows, self.solver.windows
        for number in range(1, total + 1):
            if folder and (step := saved_step(folder / str(number), self._identity)):
                self.chain.add(step)
                continue
            self._renew_guides(self.horizon.span(number))
            solver = self.solver.doing(f"window {number} of {total}")
            step = self._step(solver, self._best(solver, number))
            self.chain.add(step)
            if folder:
                forget_windows(folder, number + 1)
                save_step(step, folder / str(number), self._identity)

    def bound(self) -> float:
        """A lower bound on the objective of the whole horizon, or minus infinity."""
        horizon = self.horizon
        if horizon.sight == horizon.periods:
            return self.chain.bound
        bounds = [
            guide.bound if np.isfinite(guide.bound) else blocks_bound(self.solver, horizon, level, guide)
            for level, guide in self.guides.items()
        ]
        return max(self.chain.bound, horizon.objective.of(bounds) if np.isfinite(bounds).all() else -np.inf)

    @cached_property
    def guides(self) -> dict[str, Guide]:
        """By level."""
        solver = self.solver.doing("whole horizon").with_share(self.solver.route.main_share)
        return {level: guide_for(solver, self.horizon, level) for level in self.horizon.outcomes}

    @cached_property
    def _openings(self) -> dict[str, pd.DataFrame]:
        solver = self.solver.doing("opening stocks").with_share(self.solver.route.side_share)
        return {level: opening_stocks(solver, self.horizon, level, one) for level, one in self.guides.items()}

    @cached_property
    def _identity(self) -> dict:
        """A run may go on under another time limit."""
        solver = self.solver
        return {
            "settings": solver.settings.as_dict() | {"time_limit": None},
            "route": solver.route.as_dict(),
            "case_fingerprint": self.horizon.case.fingerprint(),
            "versions": {"interlink": __version__},
        }

    def _renew_guides(self, span: Span) -> None:
        """Longer periods leave errors, which add up. So the rest is guided anew whenever it has halved."""
        horizon, start = self.horizon, 0
        if horizon.sight == horizon.periods:
            return
        while (left := horizon.periods - start) > horizon.longest:
            later = start + horizon.kept * -(-min(left // 2, left - horizon.longest) // horizon.kept)
            if later > span.start or later + horizon.sight >= horizon.periods:
                break
            start = later
        if not start:
            self._current = self.guides
            return
        states = [piece.origin.seal for piece in self.chain.pieces(start, start + 1).values()]
        if [str(start), *states] != self._guided_from:
            solver = self.solver.doing(f"horizon after period {start}").with_share(horizon.route.main_share)
            rests = self.chain.pieces(start, horizon.periods)
            self._current = {level: guide_for(solver, horizon, level, rest) for level, rest in rests.items()}
            self._guided_from = [str(start), *states]

    def _best(self, solver: Solver, number: int) -> _Solved:
        """The window alone, unless it does better together with those that saw its periods coming."""
        span, share = self.horizon.span(number), 1 / (self.horizon.windows - number + 2)
        try:
            best = self._solved(solver, span, share)
        except (InfeasibleError, NoScheduleError) as error:
            return self._rescued(solver, span, share, error)
        for wider in self._wider(span):
            if not self._is_surprise(best) or wider.start + 2 * self.horizon.sight < span.kept:
                break
            with suppress(InfeasibleError, NoScheduleError):
                again = solver.doing(f"again from period {wider.start + 1}").without_proof()
                other = self._solved(again, wider, share)
                best = other if other.total < best.total - solver.gap * abs(best.planned.value) else best
        return best

    def _wider(self, span: Span) -> Iterator[Span]:
        """The span with one window before it, then two, four and so on, as far as one model can hold them."""
        horizon, back = self.horizon, self.horizon.kept
        start = span.start
        while start:
            start, back = max(span.start - back, 0), 2 * back
            if span.seen - start > max(3 * horizon.sight, horizon.longest):
                return
            yield span._replace(start=start)

    def _rescued(self, solver: Solver, span: Span, share: float, error: InterlinkError) -> _Solved:
        horizon, where = self.horizon, f"periods {span.start + 1} to {span.seen}"
        if isinstance(error, InfeasibleError) and self._is_relaxation(span):
            raise error
        if not solver.remaining:
            raise NoScheduleError(
                f"The time limit of {solver.settings.time_limit:g} s ended in the window of {where}. "
                "Raise it, or the gap. Windows that were saved are taken over."
            ) from None
        detail = f"With period {span.start + 1} counted as 1:\n{error}"
        if any(has_no_schedule(solver, horizon, level, span) for level in horizon.outcomes):
            raise InfeasibleError(
                f"The case is infeasible: {where} have no schedule from any state. {detail}"
            )
        spans = list(self._wider(span))
        if span.seen < horizon.periods <= horizon.longest:  # the guide's opening stocks may be to blame
            spans.append(span._replace(start=0, seen=horizon.periods))
        for wider in spans:
            try:
                return self._solved(solver.doing(f"again from period {wider.start + 1}"), wider, share)
            except (InfeasibleError, NoScheduleError) as again:
                if isinstance(again, InfeasibleError) and self._is_relaxation(wider):
                    raise
        raise NoScheduleError(
            f"The window of {where} has no schedule, alone or with those before it. That proves nothing "
            f"about the whole case: a longer look-ahead may help. {detail}"
        ) from None

    def _is_relaxation(self, span: Span) -> bool:
        """Whether every schedule of the whole case is open to a span."""
        chosen = span.seen < self.horizon.periods and has_periodic_stock(self.horizon.case)
        return not (span.start or chosen)

    def _solved(self, solver: Solver, span: Span, share: float) -> _Solved:
        """With a share of the time, or if that finds nothing, with half of all that is left."""
        horizon, settings, to_end = self.horizon, solver.settings, span.seen == self.horizon.periods
        problems = {
            at(horizon.case, level, len(horizon.outcomes) > 1): window_problem(
                horizon, piece, span, None if to_end else self._current[level]
            )
            for level, piece in self._pieces(span).items()
        }
        if (span.start or not to_end) and settings.prove is None and not settings.tighten:
            solver = solver.without_proof()
        if span.exact < span.seen:  # those stages know only whole commitments
            solver = replace(solver, route=replace(solver.route, early=()))
        hurried = solver.with_share(share)
        try:
            planned = find_plan(hurried, problems, horizon.objective)
        except NoScheduleError:
            if solver.deadline == np.inf:
                raise
            planned = find_plan(solver.with_share(1 / 2), problems, horizon.objective)
        before = [self.chain.costs(level)[: span.start].sum() for level in horizon.outcomes]
        return _Solved(span, planned, horizon.objective.of(before) + planned.value)

    def _pieces(self, span: Span) -> dict[str, Case]:
        if span.start:
            return self.chain.pieces(span.start, span.seen)
        outcomes = self.horizon.outcomes
        if span.seen < self.horizon.periods:
            outcomes = opened_on(outcomes, self._closing(self._openings))
        return {level: window(case, 1, span.seen) for level, case in outcomes.items()}

    def _closing(self, tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
        """The stocks in the last period of each level's table."""
        rows = pd.concat([table.assign(wind=level) for level, table in tables.items()])
        held = rows["quantity"].isin([initial.carries for _, initial, _ in stocks(self.horizon.case)])
        return rows[held & (rows["period"] == rows["period"].max())].assign(period=1)

    def _is_surprise(self, solved: _Solved) -> bool:
        """Whether it costs far more than the last step foresaw. Less will do if it also sheds much more."""
        last, span, objective = self.chain.steps[-1], solved.span, self.horizon.objective
        dispatches, first = list(solved.planned.dispatches.values()), max(last.start, span.start)
        old, seen = slice(first - last.start, None), last.start + len(last.shed)
        new = slice(first - span.start, max(seen, span.kept) - span.start)
        case, scale, share = self.horizon.case, solved.planned.value, self.solver.route.surprise
        dearest = max(case.shed_cost.values(), default=0.0) * case.step_hours
        if dearest * (_shed(dispatches)[new].sum() - sum(last.shed[old])) <= share * abs(scale):
            new, scale = slice(new.start, seen - span.start), solved.total
            if self.horizon.sight < self.horizon.periods:
                scale = objective.of([guide.cost for guide in self.guides.values()])
        found = objective.of([sum(one.by_period[new]) for one in dispatches])
        foreseen = objective.of([sum(costs[old]) for costs in last.costs.values()])
        return found - foreseen > share * abs(scale)

    def _step(self, solver: Solver, solved: _Solved) -> Step:
        span, planned, to_end = solved.span, solved.planned, solved.span.seen == self.horizon.periods
        finished = [one.finished(solver) for one in planned.dispatches.values()]
        dispatches, kept = dict(zip(self.horizon.outcomes, finished, strict=True)), span.kept - span.start
        tables = {level: with_needed_reserve(one.case, one.table, kept) for level, one in dispatches.items()}
        rows = pd.concat([table[table["period"] <= kept].assign(wind=name) for name, table in tables.items()])
        proves = to_end and not span.start and np.isfinite(planned.bound)
        return Step(
            start=span.start,
            end=span.kept,
            rows=rows.assign(period=rows["period"] + span.start),
            costs={level: list(one.by_period) for level, one in dispatches.items()},
            shed=_shed(finished).tolist(),
            closing={} if span.start else self._closing(tables if to_end else self._openings).to_dict("list"),
            bound=float(planned.bound) if proves else None,
            timed_out=bool(planned.timed_out),
        )


def _shed(dispatches: list[Dispatch]) -> np.ndarray:
    """By period, over all carriers and levels."""
    rows = pd.concat([one.table[one.table["quantity"] == "shed"] for one in dispatches])
    return np.bincount(rows["period"] - 1, rows["value"], len(dispatches[0].case.periods))
