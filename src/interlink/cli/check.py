"""`interlink validate` and `interlink audit`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument

from interlink.cli.arguments import CasePath
from interlink.errors import AuditError


def validate(case: CasePath) -> None:
    """Check a case and list all its faults."""
    from interlink.cli.terminal import describe_case
    from interlink.formats import load_case

    print(describe_case(load_case(case)))


def audit(case: CasePath, folder: Annotated[Path, Argument(metavar="DIR", help="A solve's folder.")]) -> None:
    """Recompute a saved schedule from its case, without the model."""
    from interlink.audit import audit_folder
    from interlink.formats import load_case

    report = audit_folder(load_case(case), folder)
    print(report.describe())
    if not report.passed:
        raise typer.Exit(AuditError.exit_status)
