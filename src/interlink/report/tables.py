"""A study's tables, and the files that they are written to."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from interlink.analysis.accounts import asset_table
from interlink.analysis.backtest.scores import check_table, policy_table, worth_table
from interlink.analysis.front import front_table, width_table
from interlink.analysis.operation import operation_table
from interlink.analysis.plans import plan_table
from interlink.analysis.savings import gas_model_table, savings_table, sweep_table
from interlink.analysis.security import failure_table, secure_table
from interlink.analysis.study import SHED, Study
from interlink.analysis.variants import has_wind_band
from interlink.analysis.wind_paths import robustness_table
from interlink.files import write_text
from interlink.formats.text_tables import latex_table, markdown_table, write_csv
from interlink.report import wording
from interlink.report.catalog import TABLES
from interlink.report.claims import claims_table
from interlink.report.networks import network_table
from interlink.report.replay import replay_table
from interlink.settings import FEATURES

_COST_FIGURES = ("lower_bound", "gap", "weymouth_residual")
_AUDIT_COLUMNS = (
    "solve variant gas wind width method parameter status passed checks violations weymouth_residual message"
)


def cost_table(study: Study) -> pd.DataFrame:
    """One row per variant, gas model and wind level of `study`."""
    rows = [
        (
            variant,
            *(name in study.features_of(solve) for name in FEATURES),
            *(gas, wind, solve.cost(), *map(solve.number, _COST_FIGURES), solve.status),
            *solve.shed().values(),
        )
        for (variant, gas, wind), solve in study.levels.items()
    ]
    return pd.DataFrame(
        rows, columns=["variant", *FEATURES, "gas", "wind", "cost", *_COST_FIGURES, "status", *SHED]
    )


def audit_table(study: Study) -> pd.DataFrame:
    """One row per solve of `study`, also for those that found no schedule."""
    rows = []
    for solve in study.every_solve:
        settings, audit = solve.settings, solve.audit
        point = (solve.method, solve.parameter) if settings.wind == "interval" else (None, None)
        verdict = (True, len(audit["checks"]), len(audit["violations"])) if solve.solved else (None,) * 3
        rows.append(
            (
                *(solve.location, solve.variant, settings.gas, settings.wind, settings.width, *point),
                *(solve.status, *verdict, audit.get("weymouth_residual"), solve.summary.get("message", "")),
            )
        )
    return pd.DataFrame(rows, columns=_AUDIT_COLUMNS.split()).astype({"weymouth_residual": float})


_BUILDERS: dict[str, Callable[[Study], pd.DataFrame]] = {
    "costs": cost_table,
    "front": front_table,
    "claims": claims_table,
    "savings": savings_table,
    "sweeps": sweep_table,
    "networks": network_table,
    "gas_models": gas_model_table,
    "replay": replay_table,
    "operation": operation_table,
    "assets": asset_table,
    "widths": width_table,
    "robustness": robustness_table,
    "wind_paths": lambda study: study.paths,
    "plans": plan_table,
    "failures": failure_table,
    "secure": secure_table,
    "backtest": lambda study: study.backtest.day_table(),
    "backtest_policies": lambda study: policy_table(study.backtest).drop(columns="seconds"),
    "backtest_checks": lambda study: check_table(study.backtest),
    "backtest_coverage": lambda study: study.backtest.coverage_table(),
    "backtest_worth": lambda study: worth_table(study.backtest),
    "audit": audit_table,
}


def build_tables(study: Study) -> dict[str, pd.DataFrame]:
    """Every table by name. One that does not apply to the study has no rows."""
    return {name: _BUILDERS[name](study) for name in TABLES}


def write_tables(study: Study, folder: str | Path) -> None:
    """Write every file of `catalog.TABLE_FILES` for `study` to `folder`."""
    folder, tables = Path(folder), build_tables(study)
    for name, table in tables.items():
        write_csv(table, folder / f"{name}.csv")
    printed = _printed_costs(study, tables["costs"])
    write_text(folder / "costs.md", markdown_table(*printed))
    write_text(folder / "costs.tex", latex_table(*printed))


def _printed_costs(study: Study, costs: pd.DataFrame) -> tuple[str, list[str], list[list[str]], str]:
    case = study.case
    caption = f"Total cost of {case.name}" + (f" in {case.currency}." if case.currency else ".")
    if has_wind_band(case):
        caption += f" Wind band: {wording.band_name(study)}."
    caption += " No schedule can cost less than the bound. The residual is that of the Weymouth equation."
    if (costs["status"] == "feasible").any():
        caption += " The status feasible means that a time limit cut the search short."
    decimals = 0 if costs["cost"].abs().max() >= 10_000 else 2

    def money(value: float) -> str:
        return "–" if pd.isna(value) else f"{value:z,.{decimals}f}".replace("-", "−")

    header = ["Variant", "Gas", "Wind", "Cost", "Bound", "Gap", "Residual", "Status"]
    rows = [
        [
            *(wording.variant_label(row.variant), row.gas, row.wind),
            *(money(row.cost), money(row.lower_bound), wording.percent(row.gap)),
            wording.residual(row.weymouth_residual),
            row.status.replace("_", " "),
        ]
        for row in costs.itertuples()
    ]
    shed = [wording.shed(row, case) for row in costs.to_dict("records")]
    if not any(shed):
        return caption, header, rows, "lllrrrrl"
    rows = [[*row, text or "–"] for row, text in zip(rows, shed, strict=True)]
    return caption, [*header, "Demand not met"], rows, "lllrrrrll"
