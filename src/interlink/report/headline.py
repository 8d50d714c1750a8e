"""A finished study in a few lines, for the terminal."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from interlink.formats import load_case
from interlink.report import wording
from interlink.settings import WIND_LEVELS

_MOST_ROWS = 16


def headline(folder: Path) -> Iterator[str]:
    """The costs in a study's tables, by variant and wind level."""
    case, costs = load_case(folder / "case"), pd.read_csv(folder / "tables/costs.csv", dtype={"variant": str})
    levels = [level for level in WIND_LEVELS if (costs["wind"] == level).any()]
    rows = [["Variant", *(f"{level.capitalize()} wind" for level in levels), "Largest proven gap"]]
    if len(levels) == 1:
        rows[0][1] = "Cost"
    for (variant, gas), group in costs.groupby(["variant", "gas"], sort=False, dropna=False):
        cells = {row.wind: _cell(row.cost, row.status) for row in group.itertuples()}
        gap = wording.percent(group.loc[group["cost"].notna(), "gap"].max(skipna=False))
        name = str(variant) + {"paper": ", paper's gas", "transient": ", transient gas"}.get(str(gas), "")
        rows.append([name, *(cells.get(level, "") for level in levels), gap])
    yield f"\nCosts of {case.name}" + (f" in {case.currency}" if case.currency else "") + ":"
    shown = rows[: _MOST_ROWS + 1]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    for name, *figures in shown:
        yield "  ".join(["", name.ljust(widths[0]), *map(str.rjust, figures, widths[1:])])
    if len(rows) > len(shown):
        yield f"  and {len(rows) - len(shown)} more in costs.csv"


def _cell(cost: float, status: str) -> str:
    if pd.isna(cost):
        return wording.STATUS_NAMES[status]
    return wording.number(cost) + (" (time limit)" if status == "feasible" else "")
