"""Results for a spreadsheet: a sheet or CSV file per quantity, with periods down and identifiers across."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from interlink.case.flows import outputs_of
from interlink.case.measures import unit_label
from interlink.case.system import Case
from interlink.errors import InputError
from interlink.formats.writing.grids import Cell, Grid, parse_time
from interlink.formats.writing.sheets import write_sheets
from interlink.results.labels import labels_of
from interlink.results.result import Result
from interlink.results.shedding import shed_unit

_DECLARED = {f"{component}.{output.name}": output.unit for component, output in outputs_of()}
_MONEY = ("cost", "objective", "lower_bound", "average", "deviation", "cost_best_redispatched", "worst_case")
_UNITS = {"emissions_t": "t", "seconds": "s", "step_hours": "h"}

Row = dict[str, Cell]


def export_result(result: Result, out: str | Path, *, case: Case | None = None, force: bool = False) -> None:
    """Write a workbook if `out` ends in `.xlsx`, or else a folder of CSV files.

    `case` supplies the accounts, timestamps and units of a `result` that lacks them. `force` replaces files.
    """
    if case is not None:
        if not case.matches(result.summary.get("case_fingerprint")):
            raise InputError(f"The result was not solved for the case {case.name!r} as it now is.")
        result = labelled(result, case.checked())
    sheets = {"summary": _summary_grid(result)}
    if case or result.case or result.assets is not None:
        accounts = result.accounts(case).astype(object)
        sheets["assets"] = [list(accounts), *accounts.where(accounts.notna(), None).to_numpy().tolist()]
    sheets |= quantity_grids({"": result})
    if result.outcomes is not None:
        sheets["outcomes"] = [list(result.outcomes.columns), *result.outcomes.to_numpy(object).tolist()]
    write_export(Path(out), sheets, force)


def labelled(result: Result, case: Case) -> Result:
    """`result` with the times and units of `case`, unless it has its own."""
    summary = {"labels": labels_of(case)} | result.summary
    return replace(result, summary=summary)


def write_export(out: Path, sheets: Mapping[str, Grid], force: bool) -> None:
    """Write `sheets` to `out`. With `force` they replace an earlier export."""
    stale = ["assets", "outcomes", *(name.replace(".", "_") for name in _DECLARED)]
    write_sheets(out, sheets, force, stale)


def quantity_grids(results: Mapping[str, Result]) -> dict[str, Grid]:
    """A sheet per quantity of `results` by name. Solves and levels stand one below the other."""
    blocks: dict[str, list[tuple[list[Row], list[Row]]]] = {}
    has_levels = any(name or len(result.cost) > 1 for name, result in results.items())
    for name, result in results.items():
        labels = result.summary.get("labels", {})
        times: list[Row] = [{"time": parse_time(text)} for text in labels.get("timestamps", [])]
        for level, key, table in _tables(result):
            lead: Row = {"solve": name} if name else {}
            if has_levels:
                lead["wind"] = level
            heads = [lead | {"period": t} | (times[t - 1] if times else {}) for t in table.index.tolist()]
            headings = [_heading(identifier, key, labels) for identifier in table.columns]
            values = [dict(zip(headings, row, strict=True)) for row in table.to_numpy(float).tolist()]
            blocks.setdefault(key, []).append((heads, values))
    order = sorted(blocks, key=lambda key: [*_DECLARED, key].index(key))
    return {key.replace(".", "_"): _stacked(blocks[key]) for key in order}


def _tables(result: Result) -> Iterator[tuple[str, str, Any]]:
    for schedule, suffix in ((result.schedule, ""), (result.redispatch, ", redispatched")):
        if schedule is None:
            continue
        groups = schedule.groupby(["wind", "component", "quantity"], sort=False, observed=True)
        for (level, component, quantity), rows in groups:
            table = rows.pivot(index="period", columns="id", values="value")
            yield level + suffix, f"{component}.{quantity}", table[list(rows["id"].unique())]


def _stacked(blocks: list[tuple[list[Row], list[Row]]]) -> Grid:
    """The leading columns are kept apart from the others, since a unit may be named `period`."""
    left, right = ([*{name: None for block in blocks for name in block[side][0]}] for side in (0, 1))
    pairs = (pair for block in blocks for pair in zip(*block, strict=True))
    return [[*left, *right], *([*map(head.get, left), *map(values.get, right)] for head, values in pairs)]


def _heading(identifier: str, key: str, labels: Mapping[str, Any]) -> str:
    unit = labels.get("units", {}).get(key)
    if isinstance(unit, dict):
        unit = unit.get(identifier)
    if unit is None:
        unit = unit_label(Case(name=""), _DECLARED.get(key, ""))
    return f"{identifier} ({unit})" if unit else identifier


def _summary_grid(result: Result) -> Grid:
    summary = dict(result.summary)
    with suppress(InputError):  # its periods are of unknown length, and the sheets by period have to do
        summary["shed"] = result.shed
    labels = summary.get("labels", {})
    units = _UNITS | dict.fromkeys(_MONEY, labels.get("currency", ""))
    units |= {
        f"shed.{level}.{carrier}": shed_unit(carrier, labels.get("gas_unit", ""))
        for level, amounts in summary.get("shed", {}).items()
        for carrier in amounts
    }
    shown = summary | {"labels": None, "step_hours": labels.get("step_hours")}
    rows = [
        (key, value, units.get(key, units.get(key.partition(".")[0])))
        for key, value in _flat(shown)
        if value is not None
    ]
    return [("key", "value", "unit"), *rows]


def _flat(mapping: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Cell]]:
    for key, value in mapping.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, ", ".join(map(str, value)) if isinstance(value, list | tuple) else value
