"""Write case-reference.md from the declarations. Run it after changing one: python docs/make_reference.py"""

import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from interlink.case import limits
from interlink.case.carriers import CARRIERS, SHEDDABLE
from interlink.case.flows import outputs_of
from interlink.case.schema import SERIES, SETTINGS, TABLES, VARYING, Column, Series, Table

PAGE = Path(__file__).with_name("case-reference.md")

_OPENING = """\
# Case reference

<!-- Written by make_reference.py from the declarations in src/interlink/case. Edit those, not this page. -->

Every setting, column and time series of a case, and every quantity of a schedule.
[The case format](case-format.md) explains how they fit together, and [file spellings](file-spellings.md) how
they may be written.

In a unit of measure, `gas`, `pressure` and `currency` stand for the case's `gas_unit`, `pressure_unit` and
`currency`. A column's name, such as `carrier`, stands for an amount of the carrier in that column. So
`carrier/h` is MW for a battery, and gas units per hour for a gas cavern."""
_LIMITS = {
    "Bytes of `case.yaml`": limits.SETTINGS_BYTES,
    "YAML values, with aliases expanded": limits.YAML_VALUES,
    "Bytes of a table, or of a workbook packed or unpacked": limits.FILE_BYTES,
    "Rows of a file or sheet": limits.ROWS,
    "Columns": limits.COLUMNS,
    "Cells of a file; periods × buses, gas nodes or farms": limits.CELLS,
    "Cells of a workbook": limits.WORKBOOK_CELLS,
    "Rows of a component table": limits.COMPONENTS,
    "Points of one unit's region or curve": limits.POINTS,
    "Periods": limits.PERIODS,
    "Characters of an identifier": limits.IDENTIFIER_LENGTH,
    "`cost_segments`": limits.COST_SEGMENTS,
    "Size of a number": int(limits.MAGNITUDE),
}


def page() -> str:
    return "\n\n".join([_OPENING, *_sections()]) + "\n"


def _sections() -> Iterator[str]:
    yield "## Carriers"
    yield _grid(
        ("Carrier", "A place is", "Flows in", "Amounts in"),
        ((f"`{c.name}`", _home(c.places), c.flow, c.amount) for c in CARRIERS.values()),
    )
    yield "## Settings"
    yield _grid(("Key", "Values", "Unit", "If empty", "Meaning"), _settings())
    yield "## Component tables"
    yield "A column marked ⏱ may [change with time](#values-that-change-with-time)."
    for table in TABLES.values():
        yield f"### {table.name}.csv"
        yield f"{table.meaning}."
        yield _grid(
            ("Column", "Values", "Unit", "If empty", "Meaning"),
            (_row(column, table) for column in table.columns),
        )
    yield "## Time series"
    yield _grid(
        ("File", "One column per", "Unit", "Meaning"),
        ((f"`{s.name}.csv`", _columns_of(s), s.unit, s.meaning) for s in SERIES.values()),
    )
    yield "### Values that change with time"
    yield _grid(
        ("File", "One column per", "Unit"),
        ((f"`{s.name}.csv`", _columns_of(s), s.unit) for s in VARYING.values()),
    )
    yield "## Quantities of a schedule"
    yield "One marked * is there only if the case has a use for it."
    outputs = sorted(outputs_of(), key=lambda pair: pair[0])
    yield _grid(
        ("`component`", "`quantity`", "Unit", "Meaning"),
        ((f"`{name}`", f"`{o.name}`" + " *" * bool(o.when), o.unit, o.meaning) for name, o in outputs),
    )
    yield "## Limits"
    yield "These bound what is read. For what can be solved in good time, see [performance](performance.md)."
    yield _grid(("Quantity", "At most"), ((name, f"{value:,}") for name, value in _LIMITS.items()))


def _grid(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def _settings() -> Iterator[Sequence[str]]:
    for setting in SETTINGS.values():
        yield _row(setting)
    for c in SHEDDABLE.values():
        meaning = f"Cost of {c.name} demand that is not met"
        yield f"`shed_cost.{c.name}`", "≥ 0", f"currency/{c.amount}", "no shedding", meaning
    yield "`format_version`", "1", "", "1", "Version of this format"


def _row(column: Column, table: Table | None = None) -> Sequence[str]:
    name = f"`{column.name}`" + " ⏱" * column.varies
    return name, _values(column, table), column.unit, _if_empty(column), column.meaning


def _values(column: Column, table: Table | None) -> str:
    if column.refers_to:
        return _home(column.refers_to)
    if table and column.name in table.places:
        return f"a place of `{table.places[column.name]}`"
    if column.kind != "number":
        return "true, false" if column.kind == "flag" else ", ".join(column.choices) or "text"
    if math.isfinite(column.maximum):
        text = f"{'above ' * bool(column.not_zero)}{column.minimum:g} to {column.maximum:g}"
    elif math.isfinite(column.minimum):
        text = f"{'>' if column.not_zero else '≥'} {column.minimum:g}"
    else:
        text = "not 0" if column.not_zero else "number"
    return ", ".join([text, *(f"≤ `{name}`" for name in column.at_most)])


def _if_empty(column: Column) -> str:
    if column.default is None:
        return "required"
    if column.follows or column.if_empty:
        unless = f", or none with `{column.unless}`" if column.unless else ""
        return column.if_empty or f"`{column.follows}`{unless}"
    if column.kind != "number" or column.may_be_unknown:
        return str(column.default).lower() if column.kind == "flag" else "none"
    return "no limit" if column.default == math.inf else f"{column.default:g}"


def _home(name: str) -> str:
    return f"a {'row' if name in TABLES else 'column'} of {name}.csv"


def _columns_of(series: Series) -> str:
    if series.refers_to:
        return f"row of {series.refers_to}.csv"
    return "heat area" if series.name == "heat_demand" else "case"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
