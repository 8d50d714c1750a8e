"""A case as editable tables, and changes to it that must not raise its cost."""

import math
import random
from dataclasses import dataclass

import pandas as pd
import yaml

from interlink.case.schema import ALL_SERIES, SETTINGS, TABLES
from interlink.formats import load_case


@dataclass
class System:
    """The contents of a case folder: `case.yaml`, and each CSV file as a table."""

    settings: dict
    tables: dict

    def load(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "case.yaml").write_text(yaml.safe_dump({"name": "random", **self.settings}))
        for name, table in self.tables.items():
            table.to_csv(folder / f"{name}.csv", index=False)
        return load_case(folder)

    def copy(self):
        return System(dict(self.settings), {name: table.copy() for name, table in self.tables.items()})


def renamed(system, seed=0):
    """New identifiers that sort in another order, and that clash between kinds of component."""
    system, rng, names = system.copy(), random.Random(seed), {"": ""}
    pool = ["1", "01", "NA", "1e3", "a b", "Süd", "x[1]", "on", "系统", "0", "p,q", "None"]
    pool += [f"n{k}" for k in range(8)]
    owners = [name for name in system.tables if name in TABLES and not TABLES[name].points]
    groups = [system.tables[name][TABLES[name].key] for name in owners]
    if "heat_demand" in system.tables:
        groups.append(system.tables["heat_demand"].columns.drop("period"))
    for old in groups:
        names |= dict(zip(old, rng.sample(pool[: max(12, len(old))], len(old)), strict=True))
    for name, table in system.tables.items():
        if name in ALL_SERIES:
            table.columns = [names.get(column, column) for column in table]
        else:
            text = [c.name for c in TABLES[name].columns if c.kind == "text" and c.name in table]
            table[text] = table[text].fillna("").map(lambda cell: names.get(cell, cell))
    return system


def reordered(system, seed=0):
    """Rows and columns in another order."""
    tables = {
        name: table.sample(frac=1, random_state=seed).sample(frac=1, axis=1, random_state=seed)
        for name, table in system.tables.items()
    }
    if len(corners := system.tables.get("chp_regions", ())) > 4:  # an outline may only be turned round
        tables["chp_regions"] = corners[::-1]
    return System(system.settings, tables)


def reversed_branches(system):
    """Every line, pipe and valve from its other end."""
    system = system.copy()
    for name in {"lines", "pipes", "valves"}.intersection(system.tables):
        table, ends = system.tables[name], list(TABLES[name].ends)
        table[ends] = table[ends[::-1]].to_numpy()
        if "phase_shift_deg" in table:
            table["phase_shift_deg"] *= -1
        if "limit_reverse_mw" in table:
            _swap_limits(system, table)
    return system


def _swap_limits(system, lines):
    both, limits = lines["limit_reverse_mw"].notna(), ["limit_mw", "limit_reverse_mw"]
    lines[limits] = lines[limits].astype(float)
    lines.loc[both, limits] = lines.loc[both, limits[::-1]].fillna(1e6).to_numpy()
    series = system.tables.get("lines-limit_mw", pd.DataFrame())
    if moved := [line for line in lines["line"][both] if line in series]:
        system.tables["lines-limit_reverse_mw"] = series[["period", *moved]]
        system.tables["lines-limit_mw"] = series.drop(columns=moved)
        if len(series.columns) == len(moved) + 1:
            del system.tables["lines-limit_mw"]


def in_other_units(system, gas=1.0, pressure=1.0):
    """Amounts of gas multiplied by `gas`, and pressures by `pressure`, as the declared units say."""
    system, sizes = system.copy(), {"gas": gas, "pressure": pressure}

    def factor(unit, row):
        first, *others = (
            sizes.get(row[word] if "carrier" in word else word, 1.0) for word in unit.split("/")
        )
        return first / math.prod(others)

    rows = {name: table.to_dict("records") for name, table in system.tables.items() if name in TABLES}
    for name, table in system.tables.items():
        if name in TABLES:
            for column in (c for c in TABLES[name].columns if c.kind == "number" and c.name in table):
                factors = [factor(column.unit, row) for row in rows[name]]
                table[column.name] = table[column.name].astype(float) * factors
        elif (owner := ALL_SERIES[name].refers_to) in TABLES:
            for row in (row for row in rows[owner] if row[TABLES[owner].key] in table):
                table[row[TABLES[owner].key]] *= factor(ALL_SERIES[name].unit, row)
    if "gas_co2" in system.settings:
        system.settings["gas_co2"] *= factor(SETTINGS["gas_co2"].unit, {})
    shed = system.settings.get("shed_cost", {})
    system.settings["shed_cost"] = {key: cost / sizes.get(key, 1.0) for key, cost in shed.items()}
    return system


def with_more_wind(system):
    """Each farm halfway from its forecast to its capacity."""
    system = system.copy()
    forecast = system.tables["wind_forecast"]
    for farm, capacity in system.tables["wind_farms"][["farm", "capacity_mw"]].to_numpy():
        forecast[farm] = (forecast[farm] + capacity) / 2
    return system


def from_folder(folder):
    tables = {path.stem: pd.read_csv(path) for path in folder.glob("*.csv")}
    return System(yaml.safe_load((folder / "case.yaml").read_text()), tables)
