"""Which column of a history stands for which identifier of a series, and at what size."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from interlink._moved import old_names
from interlink.case.faults import Faults, UnreadableError, listing, quote
from interlink.case.outcomes import values_of
from interlink.case.schema import ALL_SERIES, AMOUNTS, TABLES
from interlink.case.system import Case
from interlink.formats.reading.numbers import POINT, read_number

WIND = "wind_forecast"
_OVERSHOOT = 0.1  # metered output passes the nameplate a little; more points to another farm or unit
__getattr__ = old_names(__name__)


@dataclass(frozen=True)
class Match:
    """An identifier of a series, and its column of a history.

    `size` is a farm's capacity, or else the identifier's greatest value. `column_size` is the same in the
    history, and `limits` are the least and greatest shares of either that there can be.
    """

    name: str
    size: float
    column: str
    column_size: float
    series: str = WIND
    limits: tuple[float, float] = (0.0, 1.0)


def unit_of(series: str) -> str:
    """The unit of a `series` to follow a number, with its space, or nothing if it depends on the case."""
    return " MW" if series == WIND or ALL_SERIES[series].unit == "MW" else ""


def bound_series(series: str) -> list[str]:
    """The series that hold the lower and the upper bound of a `series`."""
    return [f"wind_{side}" if series == WIND else f"{series}-{side}" for side in ("lower", "upper")]


def match_columns(
    case: Case, series: str, columns: Mapping[str, str], sizes: Mapping[str, float]
) -> list[Match]:
    """The identifiers of a `series` of `case` for which a history is looked up.

    Args:
        case: The system.
        series: The name of a time series.
        columns: The history's column by identifier. All farms are looked up, and otherwise those named here.
            If there are none, each identifier is looked up under its own name.
        sizes: By column, what stands for the identifier's size. Without one the history is in its units.
    """
    values, matches = values_of(case, series), []
    for name in columns if columns and series != WIND else values.columns:
        size, limits = _size_and_limits(case, series, name, values[name].to_numpy(float))
        column = columns.get(name, name)
        matches.append(Match(name, size, column, sizes.get(column, size), series, limits))
    return matches


def _size_and_limits(
    case: Case, series: str, name: str, values: np.ndarray
) -> tuple[float, tuple[float, float]]:
    """An amount that is never negative in the case cannot turn so."""
    declared, (least, most) = ALL_SERIES[series], (-np.inf, np.inf)
    if series == WIND:
        return case.wind_farms["capacity_mw"][name], (0.0, 1.0)
    if declared.column:
        table = str(declared.refers_to)
        column = TABLES[table].by_name[declared.column]
        least, most = column.minimum, column.maximum
        values = np.append(values, getattr(case, table).at[name, column.name])
    size = most if np.isfinite(most) else float(np.abs(values[np.isfinite(values)]).max(initial=0)) or 1.0
    return size, (0.0 if series in AMOUNTS and not (values < 0).any() else least / size, most / size)


def match_options(
    case: Case, columns: Sequence[str], capacities: Sequence[str], faults: Faults, series: str = WIND
) -> list[Match]:
    """`match_columns` for the options `ID=COLUMN` in `columns` and `COLUMN=MW` in `capacities`.

    They are read for a `series` of `case`, and what is wrong with them is added to `faults`.
    """
    names, form = values_of(case, series).columns, "FARM=COLUMN" if series == WIND else "NAME=COLUMN"
    chosen, sizes = _assignments("--column", form, columns, names, faults), {}
    used = {match.column for match in match_columns(case, series, chosen, {})}
    for name, text in _assignments("--capacity", "COLUMN=MW", capacities, used, faults).items():
        try:
            sizes[name] = read_number(text, POINT)
            if sizes[name] <= 0:
                raise UnreadableError(f"{quote(text)} must be above 0.")
        except UnreadableError as error:
            faults.add("--capacity", str(error))
    return match_columns(case, series, chosen, sizes)


def check_range(match: Match, values: np.ndarray, source: str, mend: str, faults: Faults) -> None:
    """Add to `faults` if the `values` of a `match` in `source` lie well beyond its limits.

    `mend` says how to state the column's size.
    """
    (least, most), size, unit = match.limits, match.column_size, unit_of(match.series)
    if match.size and values.max(initial=0) > (most + _OVERSHOOT) * size:
        text = f"reaches {values.max():g}{unit}, but the capacity is {size:g}{unit}."
        what = "the history of a larger farm" if match.series == WIND else "in other units"
        faults.add(source, f"{text} If it is {what}, {mend}.", column=match.column)
    if match.size and values.min(initial=0) < (least - _OVERSHOOT) * size:
        text = f"falls to {values.min():g}{unit}. If that marks a missing value, leave the cell empty."
        faults.add(source, text, column=match.column)


def _assignments(
    option: str, form: str, texts: Sequence[str], names: Collection[str], faults: Faults
) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts:
        # A name may itself hold an equals sign.
        splits = [(text[:i].strip(), text[i + 1 :].strip()) for i, sign in enumerate(text) if sign == "="]
        name, value = next((pair for pair in splits if pair[0] in names), splits[0] if splits else ("", ""))
        if not (name and value):
            faults.add(option, f"{quote(text)} is not of the form {form}.")
        elif name not in names:
            fault = f"{quote(name)} is not a {form.partition('=')[0].lower()} in use."
            faults.add(option, fault, near=(name, names), otherwise=f"Use one of {listing(sorted(names))}.")
        elif found.setdefault(name, value) != value:
            faults.add(option, f"{quote(name)} is given twice. Remove one.")
    return found
