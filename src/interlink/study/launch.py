"""Run the bundled workflow on the study in the current folder."""

from itertools import takewhile
from pathlib import Path

from interlink.errors import InputError
from interlink.study.bundle import workflow_root


def run_workflow(arguments: list[str]) -> int:
    """Run Snakemake with the user's arguments, and return its exit status."""
    from snakemake.cli import main

    for file in _config_files(arguments):
        _check_before_snakemake(file)
    root = workflow_root()
    own_profile = Path("profiles/default").exists()
    profile = [] if own_profile else [f"--workflow-profile={root / 'workflow/profiles/default'}"]
    try:
        main([*profile, f"--snakefile={root / 'Snakefile'}", *arguments])
    except SystemExit as stop:
        return int(stop.code or 0)
    return 0


def _check_before_snakemake(file: Path) -> None:
    """Snakemake parses a named config before any Snakefile: as UTF-8 only, and with no limit on aliases."""
    from interlink.formats.reading.yaml_file import read_yaml

    read_yaml(file)
    try:
        file.read_text(encoding="utf-8")
    except UnicodeDecodeError:
        raise InputError(f"{file}: Snakemake reads a config only as UTF-8. Save it as that.") from None


def _config_files(arguments: list[str]) -> list[Path]:
    names: list[str] = []
    for position, argument in enumerate(arguments):
        flag, _, value = argument.partition("=")
        if flag in ("--configfile", "--configfiles"):
            following = takewhile(lambda word: not word.startswith("-"), arguments[position + 1 :])
            names += [value] if value else following
    return [Path(name) for name in names]
