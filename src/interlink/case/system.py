"""A case in memory."""

from dataclasses import dataclass, field, make_dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from interlink.case.carriers import SHEDDABLE
from interlink.case.geometry import SOUND_SPEED_M_S
from interlink.case.schema import COMPONENTS, SERIES, TABLES


@dataclass(frozen=True)
class Origin:
    """What the checks did to a case, so that an edited copy can be checked like edited files.

    `derived` has, by `<table>-<column>` and identifier, each value that was worked out from others, or None
    where the user gave it. `seal` is a hash of the content as it was checked.
    """

    derived: dict[str, dict[str, float | None]] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    written_step_hours: float | None = None
    seal: str = ""


if TYPE_CHECKING:
    _Tables = Any
else:
    _Tables = make_dataclass(
        "_Tables",
        [(name, pd.DataFrame, field(default_factory=pd.DataFrame)) for name in (*TABLES, *SERIES)],
        frozen=True,
        eq=False,
        repr=False,
        kw_only=True,
    )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Case(_Tables):
    """The settings, and a pandas table for every declared table and time series, under its name.

    Once checked, a table has all its columns with defaults filled in, is indexed by identifier, and is empty
    if the case has no such component. "No limit" is infinity, "no reference" is the empty string, and NaN is
    a value that is unknown or follows another column. A table of points keeps `unit` as a column.

    A time series is indexed by period from 1. The demands, `wind_forecast` and `wind_minimum` have a column
    for every place or farm, in the order of its table. `wind_lower` and `wind_upper` have that or no
    columns, and `reserve_demand` has `system` or none. `varying` holds the series `<table>-<column>`, and
    the bounds `<series>-lower` and `<series>-upper`.
    `timestamps` has the input's time of each period in ISO 8601, if it gave any.
    """

    name: str
    description: str = ""
    step_hours: float = 1.0
    base_mva: float = 100.0
    cost_segments: int = 4
    gas_unit: str = ""
    pressure_unit: str = ""
    currency: str = ""
    sound_speed_m_s: float = SOUND_SPEED_M_S
    gas_unit_kg: float | None = None
    gas_mwh: float | None = None
    gas_co2: float = 0.0
    co2_price: float = 0.0
    co2_limit_t: float | None = None
    shed_cost: dict[str, float] = field(default_factory=dict)
    without: tuple[str, ...] = ()
    opens_freely: bool = False  # in an emergency: a periodic stock need not end as it began
    varying: dict[str, pd.DataFrame] = field(default_factory=dict)
    timestamps: tuple[str, ...] = ()
    origin: Origin = field(default_factory=Origin)

    @property
    def periods(self) -> range:
        """Their numbers, from 1."""
        return range(1, len(self.power_demand) + 1)

    def values(self, table: str, column: str, follow: bool = True) -> np.ndarray:
        """A numeric `column` of `table` by period and identifier, with its series.

        An empty cell takes the value of the column that it follows, or without `follow` stays NaN.
        """
        frame = getattr(self, table)
        values = np.tile(frame[column].to_numpy(float), (len(self.periods), 1))
        if (series := self.varying.get(f"{table}-{column}")) is not None:
            values[:, frame.index.get_indexer(series.columns)] = series.to_numpy(float)
        if follow and (declared := TABLES[table].by_name[column]).follows:
            empty = np.isnan(values) & (frame[declared.unless].isna().to_numpy() if declared.unless else True)
            values = np.where(empty, self.values(table, declared.follows), values)
        return values

    def identifiers(self, component: str) -> pd.Index:
        """Those of a `component` or place, named as in a schedule."""
        if component in COMPONENTS:
            return getattr(self, COMPONENTS[component].name).index
        return next(getattr(self, c.demand).columns for c in SHEDDABLE.values() if c.component == component)

    def with_tables(self, **tables: pd.DataFrame) -> "Case":
        """A copy with other `tables`, not yet checked."""
        return replace(self, **tables)

    def checked(self) -> "Case":
        """The case that files with this content would give. Raises `InputError` with all faults."""
        from interlink.case.from_frames import check_case

        return check_case(self)

    def fingerprint(self) -> str:
        """A hash of the content, which is the same whichever files the case was read from."""
        from interlink.case.hashes import fingerprint

        return fingerprint(self.checked())

    def matches(self, fingerprint: object) -> bool:
        """Whether a result with this `fingerprint` was solved for this case, by any release."""
        from interlink.case.hashes import as_solved

        return as_solved(self.checked(), fingerprint) is not None

    def __repr__(self) -> str:
        from interlink.case.describe import describe

        return describe(self)

    def _repr_html_(self) -> str:
        from interlink.case.describe import describe_html

        return describe_html(self)
