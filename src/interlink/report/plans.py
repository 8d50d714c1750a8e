"""Which plan holds when the forecast is wrong: sentences, and the page's table."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from interlink.analysis.plans import Candidate, budget, candidates, safest
from interlink.analysis.study import Solve, Study
from interlink.report import wording
from interlink.report.page_cells import (
    VARIANT,
    Cell,
    Column,
    PageTable,
    cost_column,
    page_table,
    status_flags,
    text_column,
)
from interlink.report.wording import amount, count, number, percent


def plan_label(method: str, parameter: float) -> str:
    """Such as `Robust, budget 2`, for a plan of that `method` whose weight or budget is `parameter`."""
    if method == "robust":
        return f"Robust, budget {parameter:g}" if math.isfinite(parameter) else "Robust, whole bands"
    if method == "stochastic":
        return f"Scenarios, CVaR weight {parameter:.12g}" if parameter else "Scenarios"
    return f"Interval, weight {parameter:.12g}" if method == "interval" else "Forecast alone"


def outcomes_name(judged: Solve) -> str:
    """The outcomes among which `judged` searched, such as `within the bands`."""
    if math.isinf(limit := budget(judged)):
        return "within the bands"
    return f"within the bands, with at most {count(int(limit), 'value')} off the forecast"


def proof(proven: bool | None) -> str:
    """The word for a worst case that is `proven`, or is not."""
    return "proven" if proven else "not proven"


def describe_plans(study: Study) -> Iterator[str]:
    """For each variant of `study`: the forecast's plan against the safest, the budgets and the scenarios."""
    compared = candidates(study)
    for variant, plans in compared.items():
        if text := _contrast(plans, study.case.currency):
            yield f"In {wording.variant_phrase(variant)}, {text}"
        yield from _budgets(plans, study.case.currency)
        yield from (_scenarios(plan, study.case.currency) for plan in plans if plan.method == "stochastic")
    if any(plan.proven is False for plans in compared.values() for plan in plans):
        yield "A worst case that is not proven is the dearest outcome found. A dearer one may exist."


def _name(plan: Candidate) -> str:
    return f"the plan “{plan_label(plan.method, plan.parameter)}”"


def _contrast(plans: list[Candidate], currency: str) -> str:
    first, best = plans[0], safest(plans)
    if not (first.judged and first.made.solved):
        return f"{_name(best)} {_fate(best, currency)}" if best else ""
    text = f"{_name(first)} {_fate(first, currency)}"
    if best is None:
        return f"{text} No plan was found that serves every outcome."
    tolerance = first.made.settings.gap_for(0) * abs(best.worst_case)
    if first.worst_case <= best.worst_case + tolerance:
        return f"{text} No other plan has a cheaper worst case." if len(plans) > 1 else text
    return f"{text} The safest is {_name(best)}, which {_fate(best, currency, again=True)}"


def _fate(plan: Candidate, currency: str, again: bool = False) -> str:
    """What a judged plan costs. If the outcomes were named before, they are not named `again`."""
    assert plan.judged and plan.at_forecast
    among = "" if again else f" {outcomes_name(plan.judged)}"
    text = f"costs {amount(plan.cost_forecast, currency)} at the forecast"
    shedding = wording.shedding("at the forecast it", plan.at_forecast, "forecast")
    if plan.breaks:
        return f"{text}, but no dispatch of it was found in some outcome{among}.{shedding}"
    if not plan.judged.solved:
        return f"{text}. The search for its worst outcome ended without an answer.{shedding}"
    text += f", and {number(plan.worst_case)} in the worst outcome found{among} ({proof(plan.proven)})."
    return text + shedding + wording.shedding("that outcome", plan.judged, "worst")


def _budgets(plans: list[Candidate], currency: str) -> Iterator[str]:
    robust = [plan for plan in plans if plan.method == "robust"]
    if len(robust) < 2:
        return
    parts = []
    for plan in robust if len(robust) <= 4 else (robust[0], robust[-1]):
        made = plan.made
        where = "with no limit" if math.isinf(plan.parameter) else f"at a budget of {plan.parameter:g}"
        if not made.solved:
            parts.append(f"unknown {where} ({wording.STATUS_NAMES[made.status]})")
            continue
        remarks = [proof(made.summary["worst_case_proven"])]
        remarks += [f"it sheds {shed}"] if (shed := wording.shed_by(made, "worst")) else []
        parts.append(f"{amount(made.number('worst_case'), currency)} {where} ({'; '.join(remarks)})")
    yield (
        "A budget is the number of values that may differ from the forecast. Within its own budget, "
        f"a robust plan's worst case is {wording.listing(parts)}."
    )


def _scenarios(plan: Candidate, currency: str) -> str:
    made, subject = plan.made, wording.sentence_case(_name(plan))
    if not made.solved or made.case is None:
        return f"{subject} has no schedule: {wording.STATUS_NAMES[made.status]}."
    text = (
        f"{subject} is expected to cost {amount(made.number('expected_cost'), currency)} over "
        f"{count(len(made.summary['cost']), 'scenario')}, and {number(made.number('cvar'))} over their "
        f"dearest {100 * (1 - made.settings.cvar_level):.6g} %."
    )
    shed = wording.shed(plan.scenario_shed, made.case)
    return f"{text} A scenario sheds up to {shed}." if shed else text


def plan_rows(plans: pd.DataFrame, note: str) -> PageTable:
    """The table `plans` for the page, with a `note` after its caption."""

    def worst(row: Any) -> Cell:
        if pd.isna(row.worst_case):
            broken = row.worst_case_status == "infeasible" and not pd.isna(row.objective)
            return Cell("–", ("no dispatch",) if broken else ())
        flags = (proof(row.worst_case_proven), *status_flags(row.worst_case_status), *row.worst_sheds)
        return Cell(number(row.worst_case), flags)

    columns = [
        VARIANT,
        text_column(
            "Plan", lambda row: Cell(plan_label(row.method, row.parameter), status_flags(row.status))
        ),
        cost_column("At the forecast", "cost_forecast", "forecast_"),
    ]
    if plans["worst_case_status"].notna().any():
        columns.append(Column("Worst case found", worst))
    if plans["expected_cost"].notna().any():
        columns += [
            cost_column("Expected", "expected_cost", "scenario_"),
            cost_column("CVaR", "cvar", "scenario_"),
        ]
    columns.append(Column("Proven gap", lambda row: percent(row.gap)))
    return page_table("plans", "The plans", columns, plans.itertuples(), note)
