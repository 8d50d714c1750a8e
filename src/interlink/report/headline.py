"""A finished study in a few lines, for the terminal."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from interlink.case import Case
from interlink.formats import load_case
from interlink.report import wording
from interlink.settings import WIND_LEVELS

_MOST_ROWS = 16


def headline(folder: Path) -> Iterator[str]:
    """The costs of the study in `folder`, by variant and wind level, and what is shed."""
    case, costs = _read(folder)
    levels = [level for level in WIND_LEVELS if (costs["wind"] == level).any()]
    rows = [["Variant", *(f"{level.capitalize()} wind" for level in levels), "Largest proven gap"]]
    if len(levels) == 1:
        rows[0][1] = "Cost"
    for (variant, gas), group in costs.groupby(["variant", "gas"], sort=False, dropna=False):
        cells = {row["wind"]: _cell(row, case) for row in group.to_dict("records")}
        gap = wording.percent(group.loc[group["cost"].notna(), "gap"].max(skipna=False))
        rows.append([_name(variant, gas), *(cells.get(level, "") for level in levels), gap])
    yield f"\nCosts of {case.name}" + (f" in {case.currency}" if case.currency else "") + ":"
    shown = rows[: _MOST_ROWS + 1]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    for name, *figures in shown:
        yield "  ".join(["", name.ljust(widths[0]), *map(str.rjust, figures, widths[1:])])
    if len(rows) > len(shown):
        yield f"  and {len(rows) - len(shown)} more in costs.csv"
    yield from shedding_lines(folder)


def shedding_lines(folder: Path) -> list[str]:
    """What the schedules of the study in `folder` shed. Empty if they meet all demand."""
    case, costs = _read(folder)
    lines = []
    for row in costs.to_dict("records"):
        if shed := wording.shed(row, case):
            level = f" at {wording.LEVEL_NAMES[row['wind']]}" if len(case.wind_farms) else ""
            lines.append(f"  {_name(row['variant'], row['gas'])}{level} sheds {shed}")
    if len(lines) > _MOST_ROWS:
        lines[_MOST_ROWS:] = [f"  and {len(lines) - _MOST_ROWS} more in costs.csv"]
    return ["Demand not met, whose price is part of the costs:", *lines] if lines else []


def _read(folder: Path) -> tuple[Case, pd.DataFrame]:
    return load_case(folder / "case"), pd.read_csv(folder / "tables/costs.csv", dtype={"variant": str})


def _name(variant: object, gas: object) -> str:
    return str(variant) + {"paper": ", paper's gas", "transient": ", transient gas"}.get(str(gas), "")


def _cell(row: dict[str, Any], case: Case) -> str:
    if pd.isna(row["cost"]):
        return wording.STATUS_NAMES[row["status"]]
    applies = {"time limit": row["status"] == "feasible", "sheds": wording.shed(row, case)}
    return wording.number(row["cost"]) + "".join(f" ({remark})" for remark in applies if applies[remark])
