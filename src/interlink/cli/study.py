"""`interlink init` and `interlink run`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument


def init(folder: Annotated[Path, Argument(metavar="DIR")]) -> None:
    """Write a study to edit: its configs, the example cases and a Slurm profile."""
    from interlink.study.template import init_study

    init_study(folder)
    print(f"Wrote a study to {folder.resolve()}\nIn that folder, run: interlink run")


def run(context: typer.Context) -> None:
    """Run the study that config/config.yaml in this folder describes.

    \b
    --configfile FILE  Run the study in another config, such as config/test.yaml.
    --config KEY=VALUE Override keys, as in width=0.3 or paper_gas=null.
    --cores N          Use N cores, and not all of them.
    --verbose          Show Snakemake's text in place of the progress bar.
    -n                 Check the config and the case, and list the jobs.
    tables             Before the flags: stop at the tables.

    Any other argument goes to Snakemake too. Its own text is kept in .snakemake/log.
    """
    from interlink.study.launch import run_workflow

    raise typer.Exit(run_workflow(context.args))
