"""Read a case folder."""

from pathlib import Path

import pandas as pd
import yaml

from interlink.case.schema import SERIES, TABLES, Table
from interlink.case.system import Case


def load_case(path: str | Path) -> Case:
    """Read a case folder of plain UTF-8 CSV files."""
    folder = Path(path)
    tables = {name: _table(folder / f"{name}.csv", table) for name, table in TABLES.items()}
    units = tables["units"]
    for name in ("startup_limit_mw", "shutdown_limit_mw"):
        units[name] = units[name].fillna(units.p_min_mw.where(units.p_min_mw > 0, units.p_max_mw))
    units.loc[units.initial_status_h < 0, "initial_mw"] = 0.0
    tables["pipes"]["linepack"] = tables["pipes"]["linepack"].fillna(0.0)
    found = {
        name: pd.read_csv(folder / f"{name}.csv", index_col="period").astype(float)
        for name in SERIES
        if (folder / f"{name}.csv").exists()
    }
    empty = next(iter(found.values())).iloc[:, :0]
    for name, series in SERIES.items():
        tables[name] = found.get(name, empty)
        if series.refers_to and name not in ("wind_lower", "wind_upper"):
            tables[name] = tables[name].reindex(columns=list(tables[series.refers_to].index), fill_value=0.0)
    return Case(**yaml.safe_load((folder / "case.yaml").read_text()), **tables)


def _table(path: Path, table: Table) -> pd.DataFrame:
    raw = pd.read_csv(path, dtype=str, keep_default_na=False) if path.exists() else pd.DataFrame()
    columns = {}
    for column in table.columns:
        cells = raw[column.name] if column.name in raw else [""] * len(raw)
        if column.kind == "text":
            columns[column.name] = pd.Series(list(cells), dtype=str)
        elif column.kind == "flag":
            columns[column.name] = pd.Series([c.lower() in ("1", "true") for c in cells], dtype=bool)
        else:
            columns[column.name] = pd.Series([float(c) if c else column.default for c in cells], dtype=float)
    frame = pd.DataFrame(columns)
    return frame if table.points else frame.set_index(table.key)
