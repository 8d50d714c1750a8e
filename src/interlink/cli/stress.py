"""`interlink stress`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from interlink.cli.arguments import CasePath
from interlink.errors import AuditError, InputError

if TYPE_CHECKING:
    import pandas as pd

    from interlink.case import Case
    from interlink.results import Result

_SHOWN = 10
_NO_DISPATCH = {
    "infeasible": "no dispatch exists",
    "no_schedule": "no dispatch was found",
    "audit_failed": "its dispatch failed the audit",
}


def stress(
    case: CasePath,
    folder: Annotated[Path, Argument(metavar="DIR", help="A solve's folder. It gains stress.csv.")],
    components: Annotated[
        str, Option(metavar="NAMES", help="The tables whose rows fail, such as units,lines. [default: all]")
    ] = "",
    periods: Annotated[
        str, Option(metavar="NUMBERS", help="When each fails, such as 3,17. [default: when it carries most]")
    ] = "",
    hours: Annotated[float, Option(help="How long each failure lasts.")] = 4,
    level: Annotated[
        str | None, Option(metavar="NAME", help="The level to test. [default: forecast, or the dearest]")
    ] = None,
    threads: Annotated[int, Option(help="Failures that are tried at once.")] = 1,
    worst: Annotated[
        int, Option(metavar="COUNT", help="Write the costliest failures to DIR as scenarios.")
    ] = 0,
    probability: Annotated[float, Option(help="Probability of each such scenario.")] = 0.01,
) -> None:
    """Let each component fail in turn, dispatch the rest of the horizon again, and write DIR/stress.csv."""
    from interlink.analysis import stress as analysis
    from interlink.analysis.stress.scenarios import check_shares
    from interlink.cli.terminal import interruptible, progress_line
    from interlink.formats import load_case
    from interlink.formats.text_tables import write_csv
    from interlink.results import load_result

    check_shares(worst, probability)
    starts, system, result = _numbers(periods), load_case(case), load_result(folder)
    if worst and folder.resolve() == case.resolve():
        raise InputError(f"{folder} is the case, which --worst would change. Solve into another folder.")
    with interruptible(), progress_line() as progress:
        table = analysis.stress(system, result, components, starts, hours, threads, progress, level)
    if table.empty:
        raise InputError(f"{system.name}, as it was solved, has no {components or 'component'} to fail.")
    write_csv(table, folder / "stress.csv")
    print(_describe(system, table, result), f"Saved in {folder / 'stress.csv'}", sep="\n")
    if worst:
        tables = analysis.failure_scenarios(system, table, worst, probability)
        for name, rows in tables.items():
            write_csv(rows, folder / f"{name}.csv")
        print(_how_to_plan(system, table, list(tables["scenarios"]["scenario"]), folder))
    if (table["status"] == "audit_failed").any():
        raise typer.Exit(AuditError.exit_status)


def _numbers(text: str) -> list[int]:
    try:
        return [int(part) for part in text.split(",") if part.strip()]
    except ValueError:
        raise InputError(f"periods: {text!r} is not a list of whole numbers, such as 3,17.") from None


def _how_to_plan(case: "Case", table: "pd.DataFrame", scenarios: list[str], folder: Path) -> str:
    from interlink.case.faults import listing

    lines = [f"Scenarios: {listing(scenarios)}."]
    if (table["status"] == "low_pressure").any():
        lines[0] += " A failure that takes pressures below their limits cannot be one."
    if len(scenarios) == 1:
        return f"{lines[0]} No failure with an extra cost is left to plan against."
    lines.append(
        f"To plan against them, put scenarios.csv and scenario_values.csv from {folder} in a copy of the "
        "case, and solve that with --method stochastic."
    )
    if defaults := table.attrs["shed_cost"]:
        prices = ", ".join(f"{name}: {price:.12g}" for name, price in (case.shed_cost | defaults).items())
        lines.append(f"Its case.yaml needs prices for unmet demand, such as shed_cost: {{{prices}}}")
    return "\n".join(lines)


def _describe(case: "Case", table: "pd.DataFrame", result: "Result") -> str:
    from interlink.analysis.stress.run import SHED
    from interlink.analysis.stress.scenarios import ranked
    from interlink.results.shedding import describe_shed, shed_unit

    shedding, lacking = (table[list(SHED)] > 0).any(axis=1).sum(), table["status"].isin(_NO_DISPATCH).sum()
    level = f" at the level {table.attrs['level']}" if len(result.cost) > 1 else ""
    failures = f"{len(table)} failures of {table.attrs['hours']:g} h"
    head = f"{case.name}{level}: {shedding} of {failures} leave demand unmet"
    lines = [head + (f", and {lacking} have no dispatch" if lacking else "")]
    for _, row in ranked(table).head(_SHOWN).iterrows():
        stops = table.attrs["stops"].get(f"{row['component']}_{row['id']}_{row['period']}", ())
        outcome = _outcome(case, row, list(dict.fromkeys(name for _, name, *_ in stops)))
        lines.append(f"  {row['component']} {row['id']}, period {row['period']}: {outcome}")
    own = {name: amount for name, amount in result.shed[table.attrs["level"]].items() if name != "reserve"}
    if anyway := describe_shed(own, case.gas_unit):
        lines.append(
            f"The schedule sheds {anyway} with no failure. The amounts above may include some of it."
        )
    if prices := table.attrs["shed_cost"]:
        each = (f"{name} {price:,g} per {shed_unit(name, case.gas_unit)}" for name, price in prices.items())
        lines.append(f"Unmet demand is priced by default: {', '.join(each)}.")
    return "\n".join(lines)


def _outcome(case: "Case", row: "pd.Series", stopped: list[str]) -> str:
    from interlink.case.carriers import CARRIERS
    from interlink.case.faults import listing
    from interlink.results.shedding import describe_shed

    if row["status"] in _NO_DISPATCH:
        return _NO_DISPATCH[row["status"]]
    parts = [f"{row['extra_cost']:+,.0f} {case.currency}".rstrip()]
    if shed := describe_shed({name: row[f"shed_{name}"] for name in CARRIERS}, case.gas_unit):
        hours = row["ride_through_h"]
        parts += [f"sheds {shed}", f"rides through {hours:g} h" if hours >= 0 else "meeting it costs more"]
    if stopped:
        parts.append(f"stops {listing(stopped)}")
    if row["status"] == "low_pressure":
        parts.append("pressures fall below their limits")
    return "; ".join(parts)
