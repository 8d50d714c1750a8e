"""`interlink stress`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from interlink.cli.arguments import CasePath
from interlink.errors import AuditError, InputError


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
    from interlink.cli.terminal import describe_stress, how_to_plan, interruptible, progress_line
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
    print(describe_stress(system, table, result), f"Saved in {folder / 'stress.csv'}", sep="\n")
    if worst:
        tables = analysis.failure_scenarios(system, table, worst, probability)
        for name, rows in tables.items():
            write_csv(rows, folder / f"{name}.csv")
        print(how_to_plan(system, table, list(tables["scenarios"]["scenario"]), folder))
    if (table["status"] == "audit_failed").any():
        raise typer.Exit(AuditError.exit_status)


def _numbers(text: str) -> list[int]:
    try:
        return [int(part) for part in text.split(",") if part.strip()]
    except ValueError:
        raise InputError(f"periods: {text!r} is not a list of whole numbers, such as 3,17.") from None
