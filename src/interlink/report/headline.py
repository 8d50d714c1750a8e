"""A finished study in a few lines, for the terminal."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from interlink.case import Case
from interlink.formats import load_case
from interlink.report import wording
from interlink.report.page_cells import largest_gap, with_shed_flags
from interlink.report.plans import plan_rows
from interlink.report.security import tally
from interlink.settings import WIND_LEVELS

_MOST_ROWS = 16


def headline(folder: Path) -> Iterator[str]:
    """The costs of the study in `folder`, what is shed, and its plans and failures."""
    case, costs = _read(folder)
    levels = [level for level in WIND_LEVELS if (costs["wind"] == level).any()]
    rows = [["Variant", *(f"{level.capitalize()} wind" for level in levels), "Largest proven gap"]]
    if len(levels) == 1:
        rows[0][1] = "Cost"
    for (variant, gas), group in costs.groupby(["variant", "gas"], sort=False, dropna=False):
        cells = {row["wind"]: _cell(row, case) for row in group.to_dict("records")}
        rows.append([_name(variant, gas), *(cells.get(level, "") for level in levels), largest_gap(group)])
    yield f"\nCosts of {case.name}" + (f" in {case.currency}" if case.currency else "") + ":"
    yield from _aligned(rows, "costs.csv")
    yield from shedding_lines(folder)
    yield from _plans(_table(folder, "plans"), case)
    yield from _security(_table(folder, "failures"), _table(folder, "secure"), case)


def _aligned(rows: list[list[str]], file: str) -> Iterator[str]:
    shown = rows[: _MOST_ROWS + 1]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    for name, *figures in shown:
        yield "  ".join(["", name.ljust(widths[0]), *map(str.rjust, figures, widths[1:])]).rstrip()
    if len(rows) > len(shown):
        yield f"  and {len(rows) - len(shown)} more in {file}"


def _plans(plans: pd.DataFrame, case: Case) -> Iterator[str]:
    """The page's table, with its flags in brackets."""
    if len(plans):
        table = plan_rows(with_shed_flags(plans, case), "")
        rows = [[column.header for column in table.columns]]
        rows += [
            [cell.text + "".join(f" ({flag})" for flag in cell.flags) for cell in row] for row in table.rows
        ]
        yield "Plans:"
        yield from _aligned([[f"{row[0]}: {row[1]}", *row[2:-1]] for row in rows], "plans.csv")


def _security(failures: pd.DataFrame, secure: pd.DataFrame, case: Case) -> Iterator[str]:
    for variant, rows in failures.groupby("variant", sort=False):
        yield tally(str(variant), rows)
    for row in secure.to_dict("records"):
        cost = _cell({"cost": row["secure_cost"], "status": row["status"]}, case)
        shed = wording.shed(row, case, "secure_")
        text = f"Secure against any one line, {row['variant']}: {cost}"
        yield f"{text}, and sheds {shed}" if shed else text


def shedding_lines(folder: Path) -> list[str]:
    """What the schedules of the study in `folder` shed. Empty if they meet all demand."""
    case, costs = _read(folder)
    lines = []
    for row in costs.to_dict("records"):
        if shed := wording.shed(row, case):
            level = wording.at_wind(case, row["wind"])
            lines.append(f"  {_name(row['variant'], row['gas'])}{level} sheds {shed}")
    if len(lines) > _MOST_ROWS:
        lines[_MOST_ROWS:] = [f"  and {len(lines) - _MOST_ROWS} more in costs.csv"]
    return ["Demand not met, whose price is part of the costs:", *lines] if lines else []


def _read(folder: Path) -> tuple[Case, pd.DataFrame]:
    return load_case(folder / "case"), _table(folder, "costs")


def _table(folder: Path, name: str) -> pd.DataFrame:
    return pd.read_csv(folder / "tables" / f"{name}.csv", dtype={"variant": str})


def _name(variant: object, gas: object) -> str:
    return str(variant) + {"paper": ", paper's gas", "transient": ", transient gas"}.get(str(gas), "")


def _cell(row: dict[str, Any], case: Case) -> str:
    if pd.isna(row["cost"]):
        return wording.STATUS_NAMES[row["status"]]
    applies = {"time limit": row["status"] == "feasible", "sheds": wording.shed(row, case)}
    return wording.number(row["cost"]) + "".join(f" ({remark})" for remark in applies if applies[remark])
