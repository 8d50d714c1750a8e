"""Say where and when a case without a schedule breaks down."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import pyomo.core as pyo

from interlink.errors import InfeasibleError, InterlinkError, NoScheduleError
from interlink.model.scaling import gas_per_mwh
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution
from interlink.solve.problem import Problem
from interlink.solve.search import search
from interlink.solve.security.causes import least_overloads
from interlink.solve.switching import pace_causes, switching_causes
from interlink.solve.tolerances import PLAY

_MOST_LINES = 12
_GAP = 1e-3
# Rules of the user's own choosing.
_POLICIES = ("co2_limit", "well_ramp", "store_end", "hydrogen_store_end", "given_state", "blend_limit")
_RESERVE_ADVICE = (
    "\nThe reserve is the cause: with less of it, every other limit can be met. A unit holds reserve only "
    "while it runs, and a CHP unit only as far as its power can rise at the same heat. Set `reserve` to true "
    "for stores, sources or converters, or price a shortfall with `shed_cost.reserve`."
)


@dataclass(frozen=True)
class _Give:
    """One way for a row to give: a column that adds to it (sign 1, a shortage) or takes from it."""

    row: int
    sign: int
    price: float
    family: str
    name: str
    period: int
    clash: str = ""


def explain(solver: Solver, problem: Problem, found: Solution, outcome: str) -> InterlinkError:
    """Why `solver` `found` no schedule for `problem`, as an error. `outcome` is as "at lower wind"."""
    where = f" {outcome}".rstrip()
    if obstacle := solver.obstacle(found):
        return NoScheduleError(f"No schedule was found{where}{obstacle}")
    solver = replace(solver.doing("diagnosis").without_proof(), gap=_GAP)
    if problem.program.contingencies:
        if overloads := _outage_causes(solver, problem):
            detail = _listed(" In the nearest schedule:", overloads)
            if found.infeasible:
                return InfeasibleError(f"The case is infeasible{where}: no schedule is secure.{detail}")
            return NoScheduleError(f"No secure schedule was found{where}, though one may exist.{detail}")
        problem = Problem(problem.case, replace(problem.settings, secure=False))
    balances, rules = _balance_gives(problem), _rule_gives(problem)
    reserves = [give for give in balances if (give.family, give.sign) == ("reserve", 1)]
    short = _broken(solver, problem, reserves)
    nearest = short or _findings(solver, problem, balances, rules)
    policies = [give for give in rules if give.family in _POLICIES]
    causes = switching_causes(solver, problem) or _broken(solver, problem, policies)
    causes = causes or pace_causes(solver, problem)
    causes = [line for line in causes if line not in nearest]
    detail = _listed(" In the nearest schedule:", nearest) + _listed("\nOr, with every balance met:", causes)
    if short:
        detail += _RESERVE_ADVICE
    if found.infeasible:
        return InfeasibleError(f"The case is infeasible{where}: no schedule meets every limit.{detail}")
    return NoScheduleError(
        f"No exact gas flow was found{where}. The case is not proven infeasible: "
        f"more rounds of tightening may find a schedule or prove that there is none.{detail}"
    )


def _listed(heading: str, lines: list[str]) -> str:
    if len(lines) > _MOST_LINES:
        lines = [*lines[:_MOST_LINES], f"and {len(lines) - _MOST_LINES} more"]
    return "\n  ".join([heading, *lines]) if lines else ""


def _outage_causes(solver: Solver, problem: Problem) -> list[str]:
    amounts: dict[tuple[str, str], dict[int, float]] = {}
    for lost, line, period, excess in least_overloads(solver, problem):
        amounts.setdefault((lost, line), {})[period] = excess
    return [
        f"the loss of line {lost} takes line {line} past its emergency limit by {_span(sizes)} MW in {when}"
        for (lost, line), by_period in amounts.items()
        for when, sizes in _runs(by_period)
    ]


def _findings(solver: Solver, problem: Problem, balances: list[_Give], rules: list[_Give]) -> list[str]:
    """Let the balances be missed. If that is not enough, the rules too, and at last the pipes' equation."""
    for gives in (balances, balances + rules):
        if (lines := _broken(solver, problem, gives)) is not None:
            return lines
    if len(problem.pipes) and (lines := _broken(solver, problem, gives, weymouth=False)) is not None:
        return ["the pressure limits leave no flow that obeys the Weymouth equation in every pipe", *lines]
    return []


def _broken(solver: Solver, problem: Problem, gives: list[_Give], weymouth: bool = True) -> list[str] | None:
    """What the schedule that misses these rows least misses. None if there is no such schedule either."""
    if not gives:
        return None
    program, pipes = problem.program, problem.pipes if weymouth else problem.pipes.take(slice(0))
    rows, signs, prices = (
        np.array([getattr(give, name) for give in gives]) for name in ("row", "sign", "price")
    )
    found = search(solver, program.without_cost().with_slack(rows, signs, prices), pipes.hourly)
    if found.values is None:
        return None
    amounts = found.values[program.size :]
    return _describe(problem, [(g, a) for g, a in zip(gives, amounts, strict=True) if a > PLAY])


def _balance_gives(problem: Problem) -> list[_Give]:
    """Fuels give most readily, so that a lack of them is not put down to the power they would have made."""
    case, ledger = problem.scaled, problem.ledger
    prices = {
        "power": 1.0,
        "heat": 0.9,
        "gas": 0.1 / max(gas_per_mwh(case), 0.1),
        "hydrogen": 0.2,
        "reserve": 0.8,
    }
    sources = {
        (carrier, place)
        for flow in ledger.usable.flows.values()
        if not (flow.view.table.ends or flow.view.table.name == "wind_farms")
        for port in flow.ports
        for carrier, place, gives in zip(
            port.carriers, port.places, (port.factor > 0).any(axis=0), strict=True
        )
        if gives
    }
    gives = []
    for carrier, price in prices.items():
        balance = problem.block.component(f"{carrier}_balance")
        rows = problem.compiled.rows(balance.values())
        demands = problem.program.rows.lower[rows]
        peak = max(demands.max(initial=0), 1e-9)
        for (name, period), row, demand in zip(balance.keys(), rows, demands, strict=True):
            # Of equal explanations, name a shortage where demand is highest and a surplus at its source.
            need = max(demand / peak, 0.01 if ledger.used.get((carrier, name, period)) else 0)
            source = (carrier, name) in sources or demand < 0
            gives.append(_Give(row, 1, price * (1.02 - 0.02 * need**0.5), carrier, name, period))
            gives.append(_Give(row, -1, price * (1.05 if source else 1.1), carrier, name, period))
    return gives


def _rule_gives(problem: Problem) -> list[_Give]:
    """For each rule that says how it can clash."""
    gives = []
    for rule in (rule for rule in problem.model.component_objects(pyo.Constraint) if rule.doc):
        for (name, period, *_), row in zip(rule.keys(), problem.compiled.rows(rule.values()), strict=True):
            gives += [_Give(row, sign, 1e4, rule.local_name, name, period, rule.doc) for sign in (1, -1)]
    return gives


def _describe(problem: Problem, used: list[tuple[_Give, float]]) -> list[str]:
    """One line for each run of periods in which a place is short or in surplus, or a rule is broken."""
    broken = [pair for pair in used if pair[0].clash]  # the balances mean little until these are mended
    amounts: dict[tuple[str, str, int, str], dict[int, float]] = {}
    for give, amount in broken or used:
        key = give.family, give.name, 0 if give.clash else give.sign, give.clash
        amounts.setdefault(key, {})[give.period] = amount
    lines = []
    for (family, name, sign, clash), by_period in amounts.items():
        for when, sizes in _runs(by_period):
            what = clash.format(name=name) if clash else _imbalance(problem, family, name, sign, sizes)
            lines.append(f"{what} in {when}")
    return lines


def _runs(by_period: dict[int, float]) -> Iterator[tuple[str, list[float]]]:
    for _, run in groupby(enumerate(sorted(by_period)), key=lambda pair: pair[1] - pair[0]):
        periods = [period for _, period in run]
        when = f"period {periods[0]}" if len(periods) == 1 else f"periods {periods[0]} to {periods[-1]}"
        yield when, [by_period[t] for t in periods]


def _imbalance(problem: Problem, carrier: str, name: str, sign: int, amounts: list[float]) -> str:
    scale, unit = (
        (problem.scale.gas, f"{problem.case.gas_unit or 'units'}/h") if carrier == "gas" else (1.0, "MW")
    )
    size = f"{_span([scale * amount for amount in amounts])} {unit}"
    subject = "spinning reserve" if carrier == "reserve" else f"{carrier} at {name}"
    return f"{subject} is short by {size}" if sign > 0 else f"{subject} has a surplus of {size}"


def _span(amounts: list[float]) -> str:
    least, most = _number(min(amounts)), _number(max(amounts))
    return most if least == most else f"{least} to {most}"


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"
