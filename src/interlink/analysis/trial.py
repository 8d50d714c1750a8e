"""Run the commitment that was made without the gas network on that network."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from interlink.analysis.operation import totals
from interlink.analysis.robustness.batch import audited_redispatches
from interlink.analysis.savings import forecasts
from interlink.analysis.study import Solve, Study
from interlink.analysis.variants import BLIND
from interlink.case import Case
from interlink.case.carriers import CARRIERS
from interlink.files import write_text
from interlink.results import Result

# Where a case allows no shedding, the second try sheds at this many times the carrier's highest price.
SHED_FACTOR = 100
_CARRIERS = {carrier.component: name for name, carrier in CARRIERS.items()}


def run_trial(study: Study, out: str | Path) -> None:
    """Write the audited outcome in `study` to `out` as JSON: empty unless both variants have a schedule."""
    found = forecasts(study)
    solves = [found[name] for name in ("full", BLIND) if name in found and found[name].solved]
    outcome = _outcome(study.case, *solves) if len(solves) == 2 else {}
    write_text(Path(out), json.dumps(outcome, indent=2) + "\n")


def _outcome(case: Case, full: Solve, blind: Solve) -> dict[str, Any]:
    outcome: dict[str, Any] = {"changes": full.commitment_changes(blind)}
    base = _recommitted(full.result, blind.result)
    result = _run(case, base) if outcome["changes"] else full.result
    if isinstance(result, Result):
        figures = {name: result.summary[name] for name in ("status", "lower_bound")}
        return outcome | figures | {"cost": result.cost["forecast"]} | totals(case, result)
    outcome["status"] = result
    shed_cost = _shedding_prices(full.result) | case.shed_cost
    if isinstance(result := _run(replace(case, shed_cost=shed_cost), base), Result):
        outcome |= totals(case, result) | {"shed_cost": shed_cost}
    return outcome


def _run(case: Case, base: Result) -> Result | str:
    return next(audited_redispatches(case, base, [case.wind_forecast], BLIND))


def _recommitted(result: Result, other: Result) -> Result:
    """A start for a re-dispatch: one result's gas flows, with the other's commitment."""
    schedule, on = result.schedule.copy(), other.table("unit", "on")
    rows = schedule[(schedule["component"] == "unit") & (schedule["quantity"] == "on")]
    schedule.loc[rows.index, "value"] = [on.at[key] for key in zip(rows["period"], rows["id"], strict=True)]
    return replace(result, schedule=schedule)


def _shedding_prices(result: Result) -> dict[str, float]:
    rows = result.schedule[result.schedule["quantity"] == "price"]
    highest = rows["value"].abs().groupby(rows["component"], observed=True).max().fillna(0)
    return {_CARRIERS[place]: SHED_FACTOR * max(float(price), 1.0) for place, price in highest.items()}
