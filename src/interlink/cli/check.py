"""`interlink validate`, `interlink audit` and `interlink replay`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from interlink.cli.arguments import CasePath
from interlink.errors import AuditError

_SolveFolder = Annotated[Path, Argument(metavar="DIR", help="A solve's folder.")]


def validate(case: CasePath) -> None:
    """Check a case and list all its faults."""
    from interlink.cli.terminal import describe_case
    from interlink.formats import load_case

    print(describe_case(load_case(case)))


def audit(case: CasePath, folder: _SolveFolder) -> None:
    """Recompute a saved schedule from its case, without the model."""
    from interlink.audit import audit_folder
    from interlink.formats import load_case

    report = audit_folder(load_case(case), folder)
    print(report.describe())
    if not report.passed:
        raise typer.Exit(AuditError.exit_status)


def replay(
    case: CasePath,
    folder: _SolveFolder,
    tolerance: Annotated[
        float,
        Option(
            help="How far a pressure may pass a limit, as a share of it. A limit near zero counts as 1 % of "
            "the highest pressure."
        ),
    ] = 1e-3,
    start: Annotated[
        str, Option(metavar="pressures|stock", help="What the pipes match as the day begins.")
    ] = "pressures",
    hold: Annotated[
        str, Option(metavar="NODES", help="Nodes that keep their scheduled pressure, not their injection.")
    ] = "",
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Folder for replay.json and replay.parquet.")
    ] = None,
) -> None:
    """Simulate a schedule's gas flow between the hours, and check its pressures."""
    from interlink.audit.replay import replay_result
    from interlink.formats import load_case
    from interlink.results import load_result

    held = [name.strip() for name in hold.split(",") if name.strip()]
    report = replay_result(load_case(case), load_result(folder), tolerance=tolerance, start=start, hold=held)
    if out is not None:
        report.save(out)
    print(report.describe())
    if not report.passed:
        raise typer.Exit(AuditError.exit_status)
