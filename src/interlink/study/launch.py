"""Run the bundled workflow on the study in the current folder."""

from argparse import Namespace
from itertools import takewhile
from pathlib import Path

from interlink.errors import InputError
from interlink.study.bundle import workflow_root
from interlink.study.progress import RunDisplay


def run_workflow(arguments: list[str]) -> int:
    """Run Snakemake with the user's arguments, and return its exit status.

    The first `--verbose` shows Snakemake's text in place of the progress bar. A second is Snakemake's own.
    """
    for file in _config_files(arguments):
        _check_before_snakemake(file)
    root, arguments = workflow_root(), list(arguments)
    if verbose := "--verbose" in arguments:
        arguments.remove("--verbose")
    own_profile = Path("profiles/default").exists()
    profile = [] if own_profile else [f"--workflow-profile={root / 'workflow/profiles/default'}"]
    try:
        return _snakemake([*profile, f"--snakefile={root / 'Snakefile'}", *arguments], verbose)
    except SystemExit as stop:
        return int(stop.code or 0)


def _snakemake(arguments: list[str], verbose: bool) -> int:
    from snakemake.cli import args_to_api, parse_args
    from snakemake.exceptions import print_exception
    from snakemake.utils import available_cpu_count

    try:
        parser, options = parse_args(arguments)
        if options.executor in (None, "local") and options.cores is None and options.jobs is None:
            options.cores = available_cpu_count()
        # Whoever asks for a dry run, for commands or for a kind of quiet asks for Snakemake's own text.
        plain = any(getattr(options, name) for name in ("dryrun", "printshellcmds", "debug_dag", "quiet"))
        with RunDisplay(active=not (verbose or plain)) as display:
            succeeded = args_to_api(options, parser)
    except Exception as error:
        print_exception(error)
        return 1
    if succeeded and display.started and display.folder and not (options.dryrun or options.quiet):
        _print_headline(display.folder, options)
    return 0 if succeeded else 1


def _print_headline(folder: Path, options: Namespace) -> None:
    """Only what this run has brought up to date is quoted."""
    from interlink.report.headline import headline

    targets = set(options.targets or ["all"])
    if options.until or options.omit_from or options.touch or options.immediate_submit:
        return
    if folder.is_relative_to(Path.cwd()):
        folder = folder.relative_to(Path.cwd())
    if targets & {"all", "tables"}:
        print(*headline(folder), f"The tables are in {folder / 'tables'}", sep="\n")
    if targets & {"all", "page"}:
        print(f"The report is {folder / 'report.html'}")


def _check_before_snakemake(file: Path) -> None:
    """Snakemake parses a named config before any Snakefile: as UTF-8 only, and with no limit on aliases."""
    from interlink.study.config_files import read_config_file

    read_config_file(file)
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
