"""Larger systems made from the six-bus case."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
from measure import ROOT

from interlink import load_case

SIX_BUS = ROOT / "resources" / "cases" / "six_bus"
_NAMES = ("bus", "line", "unit", "boiler", "farm", "store", "node", "pipe", "well", "heat_area")
_SPREAD = {"power_demand": 0.03, "heat_demand": 0.03, "gas_demand": 0.01, "wind_forecast": 0.15}


def generate(folder: Path, copies: int, days: int, system: Path = SIX_BUS) -> Path:
    """Copies of the system, joined in a ring by lines and pipes, over several days.

    Each copy and day has its own seeded level of demand and wind, so that no two are the same problem.
    """
    folder.mkdir(parents=True)
    shutil.copyfile(system / "case.yaml", folder / "case.yaml")
    random = np.random.default_rng(0)
    for path in sorted(system.glob("*.csv")):
        table = pd.read_csv(path)
        if path.stem in _SPREAD:
            table = _series(table, copies, days, random, _SPREAD[path.stem])
        else:
            table = pd.concat([*(_renamed(table, copy) for copy in range(copies)), *_ties(path.stem, copies)])
        table.to_csv(folder / path.name, index=False)
    return folder


def with_scenarios(folder: Path, count: int) -> Path:
    """The system with equally likely levels of wind, from half its forecast to all of it."""
    shutil.copytree(SIX_BUS, folder)
    wind = pd.read_csv(SIX_BUS / "wind_forecast.csv").melt("period", var_name="farm", value_name="mw")
    shares = {f"s{number}": share for number, share in enumerate(np.linspace(0.5, 1, count))}
    pd.DataFrame({"scenario": list(shares), "weight": 1}).to_csv(folder / "scenarios.csv", index=False)
    tables = [wind.assign(scenario=name, mw=share * wind["mw"]) for name, share in shares.items()]
    pd.concat(tables).to_csv(folder / "wind_scenarios.csv", index=False)
    return folder


def _renamed(table: pd.DataFrame, copy: int) -> pd.DataFrame:
    return table.assign(
        **{c: table[c].map(f"{{}}_{copy}".format, "ignore") for c in table if c.endswith(_NAMES)}
    )


def _series(
    table: pd.DataFrame, copies: int, days: int, random: np.random.Generator, spread: float
) -> pd.DataFrame:
    day = table.drop(columns="period")
    parts = [
        pd.concat([day * random.uniform(1 - spread, 1) for _ in range(days)], ignore_index=True).add_suffix(
            f"_{copy}"
        )
        for copy in range(copies)
    ]
    series = pd.concat(parts, axis=1).round(3)
    series.insert(0, "period", series.index + 1)
    return series


def _ties(name: str, copies: int) -> list[pd.DataFrame]:
    pairs = [(copy, (copy + 1) % copies) for copy in range(copies if copies > 1 else 0)]
    rows = {
        "lines": [
            {
                "line": f"tie_{a}",
                "from_bus": f"B5_{a}",
                "to_bus": f"B3_{b}",
                "reactance_pu": 0.2,
                "limit_mw": 50,
            }
            for a, b in pairs
        ],
        "pipes": [
            {"pipe": f"tie_{a}", "from_node": f"N5_{a}", "to_node": f"N2_{b}", "weymouth": 5, "linepack": 20}
            for a, b in pairs
        ],
    }.get(name)
    return [pd.DataFrame(rows)] if rows else []


def with_errors(source: Path, folder: Path, count: int) -> Path:
    """A copy of a case with scenarios whose wind errs by about 15 % and whose demand by about 2 %."""
    case, draw, parts = load_case(source), np.random.default_rng(0), []
    for number in range(count):
        for series, spread in (("wind_forecast", 0.15), ("power_demand", 0.02)):
            walk = pd.Series(draw.normal(size=len(case.periods) + 5)).rolling(6).sum().dropna() / 6**0.5
            values = getattr(case, series).mul(np.maximum(1 + spread * walk.to_numpy(), 0), axis=0)
            if series == "wind_forecast":
                values = values.clip(case.wind_minimum, case.wind_farms["capacity_mw"], axis=1)
            rows = values.melt(var_name="id", ignore_index=False).reset_index()
            parts.append(rows.assign(scenario=f"s{number}", series=series))
    shutil.copytree(source, folder)
    pd.concat(parts).to_csv(folder / "scenario_values.csv", index=False)
    (folder / "scenarios.csv").write_text("scenario\n" + "".join(f"s{k}\n" for k in range(count)))
    return folder
