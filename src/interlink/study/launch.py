"""Run the bundled workflow on the study in the current folder."""

from itertools import takewhile
from pathlib import Path

from interlink.study.bundle import workflow_root


def run_workflow(arguments: list[str]) -> int:
    """Run Snakemake with the user's arguments, and return its exit status."""
    from snakemake.cli import main

    from interlink.study.config_files import read_config_files

    # Snakemake parses these before any Snakefile, with no limit on what aliases expand to.
    read_config_files(_config_files(arguments))
    root = workflow_root()
    own_profile = Path("profiles/default").exists()
    profile = [] if own_profile else [f"--workflow-profile={root / 'workflow/profiles/default'}"]
    try:
        main([*profile, f"--snakefile={root / 'Snakefile'}", *arguments])
    except SystemExit as stop:
        return int(stop.code or 0)
    return 0


def _config_files(arguments: list[str]) -> list[Path]:
    names: list[str] = []
    for position, argument in enumerate(arguments):
        flag, _, value = argument.partition("=")
        if flag in ("--configfile", "--configfiles"):
            following = takewhile(lambda word: not word.startswith("-"), arguments[position + 1 :])
            names += [value] if value else following
    return [Path(name) for name in names]
