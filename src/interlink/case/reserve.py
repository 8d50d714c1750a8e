"""What the declarations of the components that may hold spinning reserve share."""

from typing import TYPE_CHECKING

from interlink.case.declare import Output

if TYPE_CHECKING:
    from interlink.case.draft import TableRow
    from interlink.case.system import Case


def holds_reserve(case: "Case", table: str) -> bool:
    """Whether `case` needs reserve, and lets some row of `table` hold it."""
    return len(case.reserve_demand.columns) > 0 and bool(getattr(case, table)["reserve"].any())


def reserve_output(table: str) -> Output:
    """The saved quantity of a `table` that has the column `reserve`."""
    return Output("reserve", "MW", "Spinning reserve held", lambda case: holds_reserve(case, table))


def check_reserve(row: "TableRow", carrier: str = "carrier") -> None:
    """Reserve is power, so the column `carrier` of a `row` that holds any must say so."""
    if row["reserve"] and row[carrier] not in ("power", ""):
        row.fault("reserve", f"applies only where {carrier} is power. Leave it empty.")
