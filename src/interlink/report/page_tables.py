"""The study's tables as the page shows them: fewer columns, rounded numbers, and flags."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from interlink.analysis.operation import Operation, main_dispatch
from interlink.analysis.study import NEGLIGIBLE, Study
from interlink.case.carriers import CARRIERS
from interlink.case.measures import unit_label
from interlink.report import wording
from interlink.report.accounts import asset_rows
from interlink.report.backtest import backtest_tables
from interlink.report.page_cells import (
    MOST_ROWS,
    VARIANT,
    Cell,
    Column,
    PageTable,
    cost_column,
    difference,
    largest_gap,
    number_columns,
    page_table,
    span,
    status_flags,
    text_column,
    with_shed_flags,
)
from interlink.report.plans import plan_rows
from interlink.report.running import setting
from interlink.report.security import security_tables
from interlink.report.wording import number, percent, residual, variant_label
from interlink.settings import WIND_LEVELS

_ALIKE = 1e-5
_ALIKE_NOTE = " Points whose costs agree to within 0.001 % share a row."


def page_tables(study: Study, tables: dict[str, pd.DataFrame]) -> list[PageTable]:
    """Those `tables` of `study` that have rows. The claims and the audit have sections of their own."""
    money = f" Costs are in {study.case.currency}." if study.case.currency else ""
    tables = {name: with_shed_flags(table, study.case) for name, table in tables.items()}
    swept = set(tables["sweeps"]["variant"])
    savings, costs, operation = (
        tables[name][~tables[name]["variant"].isin(swept)] for name in ("savings", "costs", "operation")
    )
    level = "forecast" if (savings["wind"] == "forecast").any() else next(iter(savings["wind"]), "forecast")
    at_level = f" Shown at {wording.LEVEL_NAMES[level]}." if savings["wind"].nunique() > 1 else ""
    worst = f" {wording.worst_for_wind(study)}{money}"
    paths, networks = tables["robustness"], tables["networks"]
    first = main_dispatch(study)
    tables |= {"savings": savings[savings["wind"] == level], "operation": operation}

    def shown(name: str, title: str, columns: Sequence[Column], note: str = money) -> PageTable:
        return page_table(name, title, columns, tables[name].itertuples(), note)

    found = [
        page_table("costs", "Costs", _cost_columns(costs), _by_variant(costs), money),
        shown("savings", "Savings", _SAVINGS, money + at_level),
        shown("sweeps", "Sweeps", _SWEEPS),
        shown("networks", "Without the networks", _network_columns(study, networks)),
        shown("gas_models", "The two gas models", _GAS_MODELS),
        page_table("front", "The front", _FRONT, _front_rows(tables["front"]), worst + _ALIKE_NOTE),
        shown("widths", "Widths of the wind band", _WIDTHS, worst),
        shown("robustness", "Wind paths", _path_columns(study, paths)),
        shown("replay", "Pressures between the hours", _REPLAY),
        *([asset_rows(study, first, money)] if first else []),
        plan_rows(tables["plans"], money),
        *security_tables(tables, money),
        *backtest_tables(study, tables),
        *([_balance(first)] if first else []),
        shown("operation", "Totals of each schedule", _operation_columns(study, operation), note=""),
    ]
    return [table for table in found if table.rows]


def audit_rows(audit: pd.DataFrame) -> PageTable:
    """The table `audit`, with the solves that need attention first, so that a long one cannot hide them."""
    ordered = audit.sort_values("status", key=lambda status: status == "optimal", kind="stable")
    columns = (
        text_column("Solve", lambda row: Cell(row.solve, status_flags(row.status))),
        text_column("Audit", lambda row: "passed" if pd.notna(row.passed) else "no schedule"),
        *number_columns({"checks": "Checks", "violations": "Violations"}),
        Column("Weymouth residual", lambda row: residual(row.weymouth_residual)),
        *([text_column("Message", lambda row: row.message)] if audit["message"].any() else []),
    )
    return page_table("audit", "Every solve", columns, ordered.itertuples())


def _balance(dispatch: Operation) -> PageTable:
    rows, case = [], dispatch.case
    for name, carrier in CARRIERS.items():
        supplied, drawn = (side.sum() * case.step_hours for side in dispatch.balance(name))
        shed = dispatch.total(carrier.component, "shed").sum() * case.step_hours
        demand = getattr(case, carrier.demand).to_numpy().sum() * case.step_hours
        parts = [
            *zip(supplied.index, supplied, -drawn, strict=True),
            ("Demand", 0, demand),
            ("Demand not met", shed, 0),
        ]
        title = f"{name.capitalize()} ({unit_label(case, carrier.amount)})"
        rows += [(title, *part) for part in parts if abs(part[1]) + abs(part[2]) > NEGLIGIBLE]
    columns = (
        text_column("Carrier", lambda row: row[0]),
        text_column("Group", lambda row: row[1]),
        Column("Supplies", lambda row: number(row[2])),
        Column("Takes", lambda row: number(row[3])),
    )
    table = page_table("operation", "Supply and use of each carrier", columns, rows)
    return replace(table, name="balance", caption=f"Totals over the horizon for {setting(dispatch)}.")


def _by_variant(costs: pd.DataFrame) -> list[pd.DataFrame]:
    return [rows.set_index("wind") for _, rows in costs.groupby(["variant", "gas"], sort=False)]


def _cost_columns(costs: pd.DataFrame) -> list[Column]:
    def at(level: str) -> Column:
        def cell(rows: pd.DataFrame) -> Cell:
            if level not in rows.index:
                return Cell("")
            row = rows.loc[level]
            return Cell(number(row["cost"]), status_flags(row["status"]) + row["sheds"])

        return Column(f"{level.capitalize()} wind", cell)

    return [
        text_column("Variant", lambda rows: variant_label(rows["variant"].iloc[0]), "; ".join),
        text_column("Gas model", lambda rows: rows["gas"].iloc[0]),
        *(at(level) for level in WIND_LEVELS if (costs["wind"] == level).any()),
        Column("Largest proven gap", largest_gap),
        Column("Largest residual", lambda rows: residual(rows["weymouth_residual"].max())),
    ]


def _front_rows(front: pd.DataFrame) -> list[Any]:
    """Points with nearly the same costs all get the figures of one, the selected if it is among them.

    A lone point is no compromise. In a sweep too long to show, the selected points come first.
    """
    front = front.assign(selected=front["selected"] & front["variant"].duplicated(keep=False))
    rows, leaders = list(front.itertuples()), list[Any]()
    for position, row in sorted(enumerate(rows), key=lambda entry: not entry[1].selected):
        if leader := next((other for other in leaders if _agree(row, other)), None):
            rows[position] = leader._replace(method=row.method, parameter=row.parameter, gap=row.gap)
        else:
            leaders.append(row)
    return sorted(rows, key=lambda row: len(leaders) > MOST_ROWS and not row.selected)


def _agree(one: Any, other: Any) -> bool:
    costs = ("cost_worst", "cost_best", "cost_best_redispatched")
    return (one.variant, one.status) == (other.variant, other.status) and all(
        math.isclose(getattr(one, name), getattr(other, name), rel_tol=_ALIKE) for name in costs
    )


def _points(names: list[str]) -> str:
    """Such as `6 weights from 0.5 to 1; limit 20`."""
    parts = []
    for kind in ("weight", "limit"):
        values = [name.split()[1] for name in names if name.startswith(kind)]
        if len(values) > 2:
            parts.append(f"{len(values)} {kind}s from {values[0]} to {values[-1]}")
        elif values:
            parts.append(f"{kind}{'s' if len(values) > 1 else ''} {wording.listing(values)}")
    return "; ".join(parts)


def _point(row: Any) -> Cell:
    marks = [("compromise", "selected"), ("dominated", "dominated")]
    flags = tuple(label for label, key in marks if getattr(row, key, None) is True)
    name = "weight" if row.method == "weight" else "limit"
    return Cell(f"{name} {wording.parameter(row.method, row.parameter)}", flags + status_flags(row.status))


def _share_span(shares: list[str]) -> str:
    """The least and the greatest of some percentages."""
    known = sorted(set(shares) - {"–"}, key=lambda text: float(text.split()[0].replace(",", "")))
    return " to ".join(dict.fromkeys(known[:1] + known[-1:])).replace(" % to", " to") or "–"


def _distinct(names: list[str]) -> str:
    return ", ".join(dict.fromkeys(names))


def _shedding(study: Study, table: pd.DataFrame, what: str) -> dict[str, str]:
    """The columns of shed demand in which there is any."""
    headers = {
        "shed_power_mwh": f"{what} power (MWh)",
        "shed_heat_mwh": f"{what} heat (MWh)",
        "shed_hydrogen_mwh": f"{what} hydrogen (MWh)",
        "shed_reserve_mwh": f"{what} reserve (MWh)",
        "shed_gas": f"{what} gas ({study.case.gas_unit or 'units'})",
    }
    return {key: header for key, header in headers.items() if (table[key] > NEGLIGIBLE).any()}


def _path_columns(study: Study, table: pd.DataFrame) -> list[Column]:
    rare = {"no_schedule": "No dispatch found", "time_limited": "Time limit"}
    return [
        text_column("Commitment", lambda row: row.commitment, ", ".join),
        text_column("Band", lambda row: row.band),
        *number_columns(
            {"paths": "Paths", "within_interval": "Within the interval", "infeasible": "Infeasible"}
        ),
        *number_columns({key: header for key, header in rare.items() if table[key].any()}),
        *number_columns({"with_shedding": "With shedding", **_shedding(study, table, "Mean shed")}),
        *number_columns({"cost_min": "Lowest cost", "cost_mean": "Mean cost", "cost_max": "Highest cost"}),
        Column("Interval", lambda row: span(row.interval_low, row.interval_high)),
    ]


def _network_columns(study: Study, table: pd.DataFrame) -> list[Column]:
    return [
        VARIANT,
        text_column("Committed for", lambda row: variant_label(row.commitment)),
        *number_columns({"changes": "Changes"}),
        _COST,
        *number_columns(_shedding(study, table, "Shed")),
    ]


def _addition(row: Any) -> str:
    if not row.features:
        return variant_label(row.variant)
    return wording.sentence_case(wording.features_name(row.features.split("+")))


def _operation_columns(study: Study, table: pd.DataFrame) -> list[Column]:
    headers = {
        "generated_mwh": "Units (MWh)",
        "wind_used_mwh": "Wind used (MWh)",
        "curtailed_mwh": "Wind curtailed (MWh)",
        "sources_curtailed_mwh": "Sources curtailed (MWh)",
        "discharged_mwh": "From hydrogen (MWh)",
        "chp_heat_mwh": "CHP heat (MWh)",
        "boiler_heat_mwh": "Boiler heat (MWh)",
        "gas_supplied": f"Net gas from wells ({study.case.gas_unit or 'units'})",
        "emissions_t": "CO₂ (t)",
    }
    used = {key: header for key, header in headers.items() if (table[key].abs() > NEGLIGIBLE).any()}
    return [
        text_column("Variant", lambda row: Cell(variant_label(row.variant), status_flags(row.status))),
        text_column("Gas model", lambda row: row.gas),
        text_column("Wind", lambda row: row.wind, ", ".join),
        *number_columns(used | _shedding(study, table, "Shed")),
    ]


_BOUNDS = (
    cost_column("Worst case", "cost_worst", "worst_"),
    cost_column("Best case", "cost_best", "best_"),
    cost_column("Best case, re-dispatched", "cost_best_redispatched", "redispatched_"),
    *number_columns({"average": "Average", "deviation": "Deviation"}),
)
_COST = cost_column("Cost", "cost", status="status")
_SWEEPS = (
    text_column("Point", lambda row: row.variant, ", ".join),
    text_column("Wind", lambda row: row.wind),
    _COST,
    Column("Saving", lambda row: difference(row.saving, row)),
    Column("Proven range", lambda row: span(row.saving_min, row.saving_max)),
)
_SAVINGS = (
    text_column("Feature or variant", _addition),
    text_column("Against", lambda row: variant_label(row.baseline), "; ".join),
    Column(
        "Saving",
        lambda row: difference(
            row.saving, row, row.status, row.baseline_status, shed=row.sheds + row.baseline_sheds
        ),
    ),
    *number_columns({"share": "Share"}, percent),
    Column("Proven range", lambda row: span(row.saving_min, row.saving_max)),
)
_GAS_MODELS = (
    VARIANT,
    text_column("Wind", lambda row: row.wind),
    cost_column("Paper's cost", "cost_paper", "paper_", "status_paper"),
    cost_column("Exact cost", "cost_exact", "exact_", "status_exact"),
    Column("Underpricing", lambda row: difference(row.underpricing, row)),
    Column("Proven range", lambda row: span(row.underpricing_min, row.underpricing_max)),
    *number_columns({"residual_paper": "Paper's residual", "residual_exact": "Exact residual"}, residual),
)
_REPLAY = (
    VARIANT,
    text_column("Gas model", lambda row: row.gas),
    text_column(
        "Wind", lambda row: row.wind + (" (interval)" if row.method == "interval" else ""), _distinct
    ),
    cost_column("Cost", "cost"),
    *number_columns({"outside": "Furthest outside a limit"}, percent),
    text_column("At node", lambda row: "" if pd.isna(row.node) else row.node),
    *number_columns({"linepack_saving": "Linepack saves"}),
)
_FRONT = (
    VARIANT,
    text_column("Point", _point, _points),
    *_BOUNDS,
    *number_columns({"membership": "Membership"}, lambda value: "–" if math.isnan(value) else f"{value:.2f}"),
    Column("Proven gap", lambda row: percent(row.gap), join=_share_span),
)
_WIDTHS = (
    VARIANT,
    Column("Width", lambda row: f"±{100 * row.width:.6g} %"),
    text_column("Point", _point, _points),
    *_BOUNDS,
    *number_columns({"gap": "Proven gap"}, percent),
)
