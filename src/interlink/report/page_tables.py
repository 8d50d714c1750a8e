"""The study's tables as the page shows them: fewer columns, rounded numbers, and flags."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from interlink.analysis import wording
from interlink.analysis.study import NEGLIGIBLE, Study
from interlink.analysis.wording import number, percent, residual, variant_label
from interlink.report.catalog import caption
from interlink.results.storage import SOLVED
from interlink.settings import WIND_LEVELS

MOST_ROWS = 250


@dataclass(frozen=True)
class Cell:
    """`flags` are short labels shown beside the text."""

    text: str
    flags: tuple[str, ...] = ()


@dataclass(frozen=True)
class Column:
    header: str
    cell: Callable[[Any], str | Cell]
    numeric: bool = True


@dataclass(frozen=True)
class PageTable:
    """`name` is that of the CSV file and `cut` the number of rows left out. A folded one opens on a click."""

    name: str
    title: str
    caption: str
    columns: Sequence[Column]
    rows: list[list[Cell]]
    cut: int
    folded: bool


def page_tables(study: Study, tables: dict[str, pd.DataFrame]) -> list[PageTable]:
    """The tables that have rows, but for the claims and the audit, which have their own sections."""
    money = f" Costs are in {study.case.currency}." if study.case.currency else ""
    swept = set(tables["sweeps"]["variant"])
    savings, costs, operation = (
        tables[name][~tables[name]["variant"].isin(swept)] for name in ("savings", "costs", "operation")
    )
    level = "forecast" if (savings["wind"] == "forecast").any() else next(iter(savings["wind"]), "forecast")
    at_level = f" Shown at {wording.LEVEL_NAMES[level]}." * (savings["wind"].nunique() > 1)
    paths, networks = tables["robustness"], tables["networks"]
    found = [
        _table("costs", "Costs", _cost_columns(costs), _by_variant(costs), money),
        _table(
            "savings", "Savings", _SAVINGS, savings[savings["wind"] == level].itertuples(), money + at_level
        ),
        _table("sweeps", "Sweeps", _SWEEPS, tables["sweeps"].itertuples(), money),
        _table(
            "networks",
            "Without the networks",
            _network_columns(study, networks),
            networks.itertuples(),
            money,
        ),
        _table("gas_models", "The two gas models", _GAS_MODELS, tables["gas_models"].itertuples(), money),
        _table("front", "The front", _FRONT, _front_rows(tables["front"]), money),
        _table("widths", "Widths of the wind band", _WIDTHS, tables["widths"].itertuples(), money),
        _table("robustness", "Wind paths", _path_columns(study, paths), paths.itertuples(), money),
        _table("operation", "Energy and gas", _operation_columns(study, operation), operation.itertuples()),
    ]
    return [table for table in found if table.rows]


def audit_rows(audit: pd.DataFrame) -> PageTable:
    """Solves that need attention come first, so that a long table cannot hide them."""
    ordered = audit.sort_values("status", key=lambda status: status == "optimal", kind="stable")
    columns = (
        _text("Solve", lambda row: Cell(row.solve, _flags(row.status))),
        _text("Audit", lambda row: "passed" if row.status in SOLVED else "no schedule"),
        *_numbers({"checks": "Checks", "violations": "Violations"}),
        Column("Weymouth residual", lambda row: residual(row.weymouth_residual)),
        *[_text("Message", lambda row: row.message)] * bool(audit["message"].any()),
    )
    return _table("audit", "Every solve", columns, ordered.itertuples())


def _table(
    name: str, title: str, columns: Sequence[Column], rows: Iterable[Any], note: str = ""
) -> PageTable:
    rows = list(rows)
    cells = [[column.cell(row) for column in columns] for row in rows[:MOST_ROWS]]
    shown = [[cell if isinstance(cell, Cell) else Cell(cell) for cell in row] for row in cells]
    folded = name in ("operation", "audit") or len(rows) > 60
    return PageTable(
        name, title, caption("table", name) + note, columns, shown, len(rows) - len(shown), folded
    )


def _flags(*statuses: str) -> tuple[str, ...]:
    return tuple(wording.STATUS_NAMES[status] for status in dict.fromkeys(statuses) if status != "optimal")


def _text(header: str, cell: Callable[[Any], str | Cell]) -> Column:
    return Column(header, cell, numeric=False)


def _numbers(headers: dict[str, str], write: Callable[[float], str] = number) -> list[Column]:
    def column(key: str) -> Column:
        return Column(headers[key], lambda row: write(getattr(row, key)))

    return [column(key) for key in headers]


def _range(least: float, most: float) -> str:
    return "–" if math.isnan(least) else f"{number(least)} to {number(most)}"


def _difference(value: float, row: Any, *statuses: str) -> Cell:
    return Cell(number(value), ("within the gaps",) * (row.within_gaps is True) + _flags(*statuses))


def _by_variant(costs: pd.DataFrame) -> list[pd.DataFrame]:
    return [rows.set_index("wind") for _, rows in costs.groupby(["variant", "gas"], sort=False)]


def _cost_columns(costs: pd.DataFrame) -> list[Column]:
    def at(level: str) -> Column:
        def cell(rows: pd.DataFrame) -> Cell:
            if level not in rows.index:
                return Cell("")
            return Cell(number(rows.at[level, "cost"]), _flags(rows.at[level, "status"]))

        return Column(f"{level.capitalize()} wind", cell)

    def largest_gap(rows: pd.DataFrame) -> str:
        return percent(rows.loc[rows["cost"].notna(), "gap"].max(skipna=False))

    return [
        _text("Variant", lambda rows: variant_label(rows["variant"].iloc[0])),
        _text("Gas model", lambda rows: rows["gas"].iloc[0]),
        *(at(level) for level in WIND_LEVELS if (costs["wind"] == level).any()),
        Column("Largest proven gap", largest_gap),
        Column("Largest residual", lambda rows: residual(rows["weymouth_residual"].max())),
    ]


def _front_rows(front: pd.DataFrame) -> list[Any]:
    """A lone point is no compromise. In a sweep too long to show, the selected points come first."""
    front = front.assign(selected=front["selected"] & front["variant"].duplicated(keep=False))
    if len(front) > MOST_ROWS:
        front = front.sort_values("selected", ascending=False, kind="stable")
    return list(front.itertuples())


def _point(row: Any) -> Cell:
    marks = [("compromise", "selected"), ("dominated", "dominated")]
    flags = tuple(label for label, key in marks if getattr(row, key, None) is True)
    name = "weight" if row.method == "weight" else "limit"
    return Cell(f"{name} {wording.parameter(row.method, row.parameter)}", flags + _flags(row.status))


def _shedding(study: Study, table: pd.DataFrame, what: str) -> dict[str, str]:
    """The columns of shed demand in which there is any."""
    headers = {
        "shed_power_mwh": f"{what} power (MWh)",
        "shed_heat_mwh": f"{what} heat (MWh)",
        "shed_hydrogen_mwh": f"{what} hydrogen (MWh)",
        "shed_gas": f"{what} gas ({study.case.gas_unit or 'units'})",
    }
    return {
        key: header for key, header in headers.items() if key in table and (table[key] > NEGLIGIBLE).any()
    }


def _path_columns(study: Study, table: pd.DataFrame) -> list[Column]:
    rare = {"no_schedule": "No dispatch found", "time_limited": "Time limit"}
    return [
        _text("Commitment", lambda row: row.commitment),
        _text("Band", lambda row: row.band),
        *_numbers({"paths": "Paths", "within_interval": "Within the interval", "infeasible": "Infeasible"}),
        *_numbers({key: header for key, header in rare.items() if table[key].any()}),
        *_numbers({"with_shedding": "With shedding", **_shedding(study, table, "Mean shed")}),
        *_numbers({"cost_min": "Lowest cost", "cost_mean": "Mean cost", "cost_max": "Highest cost"}),
        Column("Interval", lambda row: _range(row.interval_low, row.interval_high)),
    ]


def _network_columns(study: Study, table: pd.DataFrame) -> list[Column]:
    return [
        _VARIANT,
        _text("Committed for", lambda row: variant_label(row.commitment)),
        *_numbers({"changes": "Changes"}),
        _COST,
        *_numbers(_shedding(study, table, "Shed")),
    ]


def _addition(row: Any) -> str:
    if not row.features:
        return variant_label(row.variant)
    return wording.sentence_case(wording.features_name(row.features.split("+")))


def _operation_columns(study: Study, table: pd.DataFrame) -> list[Column]:
    headers = {
        "generated_mwh": "Units (MWh)",
        "wind_used_mwh": "Wind used (MWh)",
        "curtailed_mwh": "Curtailed (MWh)",
        "discharged_mwh": "From hydrogen (MWh)",
        "chp_heat_mwh": "CHP heat (MWh)",
        "boiler_heat_mwh": "Boiler heat (MWh)",
        "gas_supplied": f"Net gas from wells ({study.case.gas_unit or 'units'})",
    }
    used = {key: header for key, header in headers.items() if (table[key].abs() > NEGLIGIBLE).any()}
    return [
        _text("Variant", lambda row: Cell(variant_label(row.variant), _flags(row.status))),
        _text("Gas model", lambda row: row.gas),
        _text("Wind", lambda row: row.wind),
        *_numbers(used | _shedding(study, table, "Shed")),
    ]


_VARIANT = _text("Variant", lambda row: variant_label(row.variant))
_BOUNDS = _numbers(
    {
        "cost_worst": "Worst case",
        "cost_best": "Best case",
        "cost_best_redispatched": "Best case, re-dispatched",
        "average": "Average",
        "deviation": "Deviation",
    }
)
_GAP = _numbers({"gap": "Proven gap"}, percent)
_COST = Column("Cost", lambda row: Cell(number(row.cost), _flags(row.status)))
_SWEEPS = (
    _text("Point", lambda row: row.variant),
    _text("Wind", lambda row: row.wind),
    _COST,
    Column("Saving", lambda row: _difference(row.saving, row)),
    Column("Proven range", lambda row: _range(row.saving_min, row.saving_max)),
)
_SAVINGS = (
    _text("Feature or variant", _addition),
    _text("Against", lambda row: variant_label(row.baseline)),
    Column("Saving", lambda row: _difference(row.saving, row, row.status, row.baseline_status)),
    *_numbers({"share": "Share"}, percent),
    Column("Proven range", lambda row: _range(row.saving_min, row.saving_max)),
)
_GAS_MODELS = (
    _VARIANT,
    _text("Wind", lambda row: row.wind),
    Column("Paper's cost", lambda row: Cell(number(row.cost_paper), _flags(row.status_paper))),
    Column("Exact cost", lambda row: Cell(number(row.cost_exact), _flags(row.status_exact))),
    Column("Underpricing", lambda row: _difference(row.underpricing, row)),
    Column("Proven range", lambda row: _range(row.underpricing_min, row.underpricing_max)),
    *_numbers({"residual_paper": "Paper's residual", "residual_exact": "Exact residual"}, residual),
)
_FRONT = (
    _VARIANT,
    _text("Point", _point),
    *_BOUNDS,
    *_numbers({"membership": "Membership"}, lambda value: "–" if math.isnan(value) else f"{value:.2f}"),
    *_GAP,
)
_WIDTHS = (
    _VARIANT,
    Column("Width", lambda row: f"±{100 * row.width:.6g} %"),
    _text("Point", _point),
    *_BOUNDS,
    *_GAP,
)
