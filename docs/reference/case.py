"""A case's settings, tables and series, and a schedule's quantities, from the declarations."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from interlink.case import limits
from interlink.case.carriers import CARRIERS, SHEDDABLE
from interlink.case.flows import outputs_of
from interlink.case.schema import SERIES, SETTINGS, TABLES, Column, Table
from reference.markdown import code, table

Row = tuple[str, str, str, str]

_HEADER = ("Column", "Values", "If empty", "Meaning")
_LIMITS = {
    "bytes of `case.yaml`": limits.SETTINGS_BYTES,
    "YAML values, with aliases expanded": limits.YAML_VALUES,
    "bytes of a table, or of a workbook packed or unpacked": limits.FILE_BYTES,
    "rows of a file or sheet": limits.ROWS,
    "columns": limits.COLUMNS,
    "cells of a file, or periods × buses, gas nodes or farms": limits.CELLS,
    "cells of a workbook": limits.WORKBOOK_CELLS,
    "rows of a component table": limits.COMPONENTS,
    "points of a unit's region or curve": limits.POINTS,
    "periods": limits.PERIODS,
    "characters of an identifier": limits.IDENTIFIER_LENGTH,
    "`cost_segments`": limits.COST_SEGMENTS,
    "as the size of a number": int(limits.MAGNITUDE),
}


def blocks() -> Iterator[str]:
    yield "## Settings"
    yield table(("Key", *_HEADER[1:]), _settings())
    yield from _components()
    yield "## Time series"
    yield "\n".join(
        f"- `{series.name}.csv`{_by(series.refers_to)}: {series.meaning}." for series in SERIES.values()
    )
    yield "## Quantities of a schedule"
    yield "One marked * is there only if the case has a use for it."
    yield table(("`component`", "`quantity`", "Unit", "Meaning"), _quantities())
    yield "## Limits"
    yield "At most this much is read. [Performance](performance.md) says what can be solved in good time."
    yield "\n".join(f"- {value:,} {name}" for name, value in _LIMITS.items())


def _settings() -> Iterator[Row]:
    yield from map(_row, SETTINGS.values())
    meaning = f"Cost of unmet demand, per MWh or gas unit. `X` is one of {code(*SHEDDABLE)}"
    yield "`shed_cost.X`", "currency", "no shedding", meaning
    yield "`format_version`", "1", "1", "Version of this format"


def _components() -> Iterator[str]:
    """A column that several tables declare alike is described once."""
    rows = {name: [_row(c, t) for c in t.columns if c.meaning != "Identifier"] for name, t in TABLES.items()}
    counts = Counter(row for own in rows.values() for row in own)
    common = [row for row, count in counts.items() if count > 1 and _has_one_meaning(row, counts)]
    yield "## Common columns"
    yield table(_HEADER, common)
    yield "## Component tables"
    for name, declared in TABLES.items():
        yield f"### {name}.csv"
        yield " ".join(_introduction(declared, [row[0] for row in rows[name] if row in common]))
        if own := [row for row in rows[name] if row not in common]:
            yield table(_HEADER, own)


def _has_one_meaning(row: Row, rows: Iterable[Row]) -> bool:
    return all(other == row for other in rows if other[0] == row[0])


def _introduction(declared: Table, common: list[str]) -> Iterator[str]:
    yield f"{declared.meaning}."
    if declared.columns[0].meaning == "Identifier":
        yield f"Identifier: `{declared.key}`."
    if common:
        yield f"Common columns: {', '.join(common)}."


def _row(column: Column, declared: Table | None = None) -> Row:
    name = f"`{column.name}` (t)" if column.varies else f"`{column.name}`"
    return name, _values(column, declared), _if_empty(column), column.meaning


def _values(column: Column, declared: Table | None) -> str:
    if column.refers_to:
        return f"{column.refers_to}.csv"
    if declared and column.name in declared.places:
        return "a place"
    if column.kind == "flag":
        return "true/false"
    if column.kind == "text":
        return "a carrier" if set(column.choices) == set(CARRIERS) else ", ".join(column.choices) or "text"
    if column.binary:
        return "0 or 1"
    if math.isfinite(column.maximum):
        least = f"above {column.minimum:g}" if column.not_zero else f"{column.minimum:g}"
        return f"{least} to {column.maximum:g}"
    if not math.isfinite(column.minimum):
        return f"±{column.unit or 'number'}, not 0" if column.not_zero else f"±{column.unit or 'number'}"
    if column.not_zero or column.minimum:
        least = f"{'>' if column.not_zero else '≥'} {column.minimum:g}"
        return f"{column.unit} ({least})" if column.unit else least
    return column.unit or "≥ 0"


def _if_empty(column: Column) -> str:
    if column.default is None:
        return "required"
    if column.follows or column.if_empty:
        unless = f", or none with `{column.unless}`" if column.unless else ""
        return column.if_empty or f"`{column.follows}`{unless}"
    if column.kind != "number" or column.may_be_unknown:
        return str(column.default).lower() if column.kind == "flag" else "none"
    return "no limit" if column.default == math.inf else f"{column.default:g}"


def _by(home: str | None) -> str:
    return f", by {TABLES[home].key}" if home else ""


def _quantities() -> Iterator[Row]:
    """Components that have the same quantity share its row."""
    holders = defaultdict(list)
    for component, output in sorted(outputs_of(), key=lambda pair: pair[0]):
        name = f"`{output.name}`*" if output.when else f"`{output.name}`"
        holders[name, output.unit, output.meaning].append(component)
    for quantity, components in holders.items():
        yield code(*components), *quantity
