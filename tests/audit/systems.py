"""A case as editable tables, and changes to it that must not raise its cost."""

import random
from dataclasses import dataclass

import pandas as pd
import yaml

from interlink.case.schema import SERIES, TABLES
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
    owners = [name for name in system.tables if name in TABLES and not TABLES[name].points]
    groups = [system.tables[name][TABLES[name].key] for name in owners]
    if "heat_demand" in system.tables:
        groups.append(system.tables["heat_demand"].columns.drop("period"))
    for old in groups:
        names |= dict(zip(old, rng.sample(pool, len(old)), strict=True))
    for name, table in system.tables.items():
        if name in SERIES:
            table.columns = [names.get(column, column) for column in table]
        else:
            text = [c.name for c in TABLES[name].columns if c.kind == "text" and c.name in table]
            table[text] = table[text].fillna("").map(names.get)
    return system


def reordered(system, seed=0):
    """Rows and columns in another order."""
    tables = {
        name: table.sample(frac=1, random_state=seed).sample(frac=1, axis=1, random_state=seed)
        for name, table in system.tables.items()
    }
    return System(system.settings, tables)


def reversed_branches(system):
    """Every line and pipe from its other end."""
    system = system.copy()
    for name, ends in (("lines", ["from_bus", "to_bus"]), ("pipes", ["from_node", "to_node"])):
        if name in system.tables:
            table = system.tables[name]
            table[ends] = table[ends[::-1]].to_numpy()
            if "phase_shift_deg" in table:
                table["phase_shift_deg"] *= -1
    return system


def in_other_units(system, gas=1.0, pressure=1.0):
    """Amounts of gas multiplied by `gas`, and pressures by `pressure`."""
    system = system.copy()
    factors = {
        "units": dict.fromkeys(["gas_no_load", "gas_linear", "gas_heat", "gas_startup", "gas_shutdown"], gas),
        "boilers": {"gas_heat": gas},
        "gas_nodes": {"pressure_min": pressure, "pressure_max": pressure},
        "pipes": {"weymouth": gas / pressure, "linepack": gas / pressure, "initial_linepack": gas},
        "compressors": {"flow_min": gas, "flow_max": gas},
        "wells": {"supply_min": gas, "supply_max": gas, "cost": 1 / gas},
        "gas_demand": {node: gas for node in system.tables.get("gas_demand", []) if node != "period"},
    }
    for name, table in system.tables.items():
        for column, factor in factors.get(name, {}).items():
            if column in table:
                table[column] = table[column].astype(float) * factor
    shed = system.settings.get("shed_cost", {})
    system.settings["shed_cost"] = {key: cost / gas if key == "gas" else cost for key, cost in shed.items()}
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
