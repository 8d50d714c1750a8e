"""A case from pandas tables."""

from typing import Any

import pandas as pd

from interlink.case.checks.cells import name_key
from interlink.case.faults import Faults, quote
from interlink.case.schema import SERIES, SETTINGS, TABLES, VARYING
from interlink.case.system import Case
from interlink.formats.reading.steps import usual_step
from interlink.formats.reading.timeline import TIME_NAMES

_FIELDS = (*SETTINGS, *TABLES, *SERIES, "shed_cost", "varying", "timestamps")
_VARYING = {name_key(name): name for name in VARYING}


def build_case(name: str = "case", **parts: Any) -> Case:
    """A checked case called `name`. Its `parts` are settings and DataFrames, named as in the files.

        build_case(
            "tiny",
            buses=pd.DataFrame({"bus": ["A"]}),
            units=pd.DataFrame([{"unit": "G", "bus": "A", "p_max_mw": 200, "initial_status_h": 1}]),
            power_demand=pd.DataFrame({"A": [120, 150]}),
            units_cost_linear=pd.DataFrame({"G": [30, 35]}),
        )

    A table has its identifiers as a column or as its index, and may leave out what has a default. A series
    has a column per identifier, and an index of periods or times; times also give `step_hours`, if that is
    absent. `<table>_<column>` is the series `<table>-<column>`. Raises `InputError` with all faults.
    """
    faults = Faults()
    fields = {key: value for key, value in parts.items() if key in _FIELDS}
    varying = dict(fields.pop("varying", {}))
    for key in (key for key in parts if key not in _FIELDS):
        if series := _VARYING.get(name_key(key)):
            varying[series] = parts[key]
        else:
            known = [*_FIELDS, *(series.replace("-", "_") for series in VARYING)]
            text = f"{quote(key)} is no setting, table or column that can change with time."
            faults.add("build_case", text, near=(key, known))
    faults.raise_any()
    if "step_hours" not in fields:
        fields["step_hours"] = _step([*(fields.get(series) for series in SERIES), *varying.values()])
    return Case(name=name, varying=varying, **fields).checked()


def _step(frames: list[Any]) -> float:
    """That of the longest series with times."""
    for frame in sorted((f for f in frames if isinstance(f, pd.DataFrame)), key=len, reverse=True):
        stamped = [frame[name] for name in frame.columns if str(name).lower() in TIME_NAMES]
        for labels in (*stamped, frame.index):
            if not pd.api.types.is_numeric_dtype(labels):
                times = pd.to_datetime(labels, format="ISO8601", utc=True, errors="coerce").dropna()
                return usual_step([list(times)]) or 1.0
    return 1.0
