"""`interlink init` and `interlink run`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument


def init(folder: Annotated[Path, Argument(metavar="DIR")]) -> None:
    """Write a study to edit: its configs, the six-bus case and a Slurm profile."""
    from interlink.study import init_study

    init_study(folder)
    print(f"Wrote a study to {folder.resolve()}\nIn that folder, run: interlink run --cores 2")


def run(context: typer.Context) -> None:
    """Run the study in this folder. Every argument goes to Snakemake, such as --cores 2 or -n."""
    from interlink.study import run_workflow

    raise typer.Exit(run_workflow(context.args))
