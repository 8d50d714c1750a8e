"""One batch of wind paths, re-dispatched and audited under fixed commitments."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from interlink.analysis.front import compromise, cost_tolerance, front_variant, recommended
from interlink.analysis.operation import totals
from interlink.analysis.robustness.paths import PathSettings, is_inside, wind_path
from interlink.analysis.study import PATH_COLUMNS, Solve, Study
from interlink.audit import audit_result
from interlink.case import Case, with_wind
from interlink.errors import AuditError, InputError
from interlink.formats.text_tables import write_csv
from interlink.results import Result
from interlink.results.storage import failure_status
from interlink.solve import redispatch


def run_batch(
    study: Study,
    out: str | Path,
    settings: PathSettings | None = None,
    *,
    batch: int = 0,
    batches: int = 1,
    variant: str | None = None,
) -> None:
    """Write to `out` a row per path and commitment, for every `batches`-th path from number `batch` + 1.

    `settings` describe the paths. The commitments are those of the fuzzy compromise of a `variant` of
    `study`, of its forecast solve, and the recommended one where that is not the compromise's. Without wind
    or without a front there is nothing to test, and the file has only its header.
    """
    if not 0 <= batch < batches:
        raise InputError(f"batch: {batch} is not from 0 to {batches - 1}")
    settings = settings or PathSettings()
    variant = variant or front_variant(study)
    chosen = compromise(study, variant) if variant else None
    rows: list[dict[str, Any]] = []
    numbers = settings.numbers[batch::batches]
    if chosen and numbers and len((case := study.case_of(chosen.variant)).wind_farms):
        winds = {number: wind_path(case, study.width, settings, number) for number in numbers}
        rows += _rows(study, chosen, winds)
    write_csv(pd.DataFrame(rows, columns=list(PATH_COLUMNS)), Path(out))


def _rows(study: Study, chosen: Solve, winds: dict[int, pd.DataFrame]) -> Iterator[dict[str, Any]]:
    case, advised = study.case_of(chosen.variant), recommended(study, chosen.variant) or chosen
    tried = {"compromise": chosen}
    if not advised.same_commitment(chosen):
        tried["recommended"] = advised
    forecast, same = study.level(chosen.variant, "forecast"), None
    if forecast and forecast.solved:
        tried["forecast"], same = forecast, chosen.same_commitment(forecast)
    outcomes: dict[Solve, list[dict[str, Any]]] = {}
    for commitment, solve in tried.items():
        twin = next((other for other in outcomes if other.same_commitment(solve)), None)
        outcomes[solve] = outcomes[twin] if twin else _outcomes(case, solve, list(winds.values()))
        point = advised if commitment == "recommended" else chosen
        low, high, slack = point.number("cost_best_redispatched"), point.cost("lower"), cost_tolerance(point)
        is_advised = solve.same_commitment(advised)
        for (number, wind), outcome in zip(winds.items(), outcomes[solve], strict=True):
            yield outcome | {
                "variant": chosen.variant,
                "commitment": commitment,
                "recommended": is_advised,
                "path": number,
                "inside": is_inside(case, study.width, wind),
                "interval_low": low,
                "interval_high": high,
                "within_interval": "cost" in outcome and low - slack <= outcome["cost"] <= high + slack,
                "wind_mwh": wind.sum(axis=None) * case.step_hours,
                "same_commitment": same,
                "wind_mw": " ".join(f"{value:.6g}" for value in wind.sum(axis=1)),
            }


def _outcomes(case: Case, base: Solve, winds: Sequence[pd.DataFrame]) -> list[dict[str, Any]]:
    return [
        {
            "status": result.summary["status"],
            "cost": result.cost["forecast"],
            "weymouth_residual": result.summary["weymouth_residual"],
            **totals(case, result),
        }
        if isinstance(result, Result)
        else {"status": result}
        for result in audited_redispatches(case, base.result, winds, str(base.folder))
    ]


def audited_redispatches(
    case: Case, base: Result, winds: Sequence[pd.DataFrame], name: str
) -> Iterator[Result | str]:
    """The plan `base` of `case` dispatched under each of `winds`, or why not. Errors call it `name`."""
    for wind, result in zip(winds, redispatch(case, base, winds), strict=True):
        if not isinstance(result, Result):
            yield failure_status(result)
            continue
        audit = audit_result(with_wind(case, wind), result)
        if not audit.passed:
            raise AuditError(f"A re-dispatch of {name} failed its audit.\n{audit.describe()}")
        yield result
