"""`interlink solve`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from interlink.cli.arguments import CasePath
from interlink.errors import AuditError
from interlink.settings import SolveSettings

_DEFAULT = SolveSettings()


def solve(
    case: CasePath,
    out: Annotated[
        Path, Option(metavar="DIR", help="Folder for the result. An earlier one there is removed.")
    ],
    method: Annotated[
        str | None,
        Option(metavar="level|interval|stochastic|robust", help="What to plan for. [default: level]"),
    ] = None,
    wind: Annotated[
        str,
        Option(metavar="LEVEL", help="The level: forecast, lower (scarce) or upper (ample). Or a method."),
    ] = _DEFAULT.wind,
    budget: Annotated[
        int | None, Option(metavar="K", help="Robust: the most values that differ from the forecast at once.")
    ] = None,
    width: Annotated[
        float, Option(help="Wind's bounds are the forecast × (1 ± width), unless the case has its own.")
    ] = _DEFAULT.width,
    weight: Annotated[
        float, Option(help="Interval: weight of the average cost against the deviation.")
    ] = _DEFAULT.weight,
    max_deviation: Annotated[
        float | None, Option(help="Interval: the least average within this deviation, in place of --weight.")
    ] = None,
    without: Annotated[
        str, Option(metavar="NAMES", help="What to leave out: hes, chp, linepack, gas_network, grid.")
    ] = "",
    gas: Annotated[str, Option(metavar="exact|transient|paper", help="Gas model.")] = _DEFAULT.gas,
    solver: Annotated[
        str, Option(metavar="auto|highs|gurobi", help="With auto, Gurobi if its licence can hold the model.")
    ] = _DEFAULT.solver,
    gap: Annotated[
        float | None,
        Option(
            help="The relative gap at which a search stops. The default is 0.0005 for the Weymouth equation "
            "on over 40 pipes × periods, and follows --prove. [default: 0.0001]"
        ),
    ] = None,
    prove: Annotated[
        float | None,
        Option(metavar="GAP", help="Work on until the proven gap is this small, or stops gaining."),
    ] = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Stop, and keep the best schedule found.")
    ] = None,
    threads: Annotated[int, Option(help="Solver threads.")] = _DEFAULT.threads,
    tighten: Annotated[
        int, Option(metavar="ROUNDS", help="Bound tightening, which narrows a gas network's gap.")
    ] = _DEFAULT.tighten,
    paper_grid: Annotated[
        int, Option(help="Pressures per node in the paper's gas model.")
    ] = _DEFAULT.paper_grid,
    seed: Annotated[int, Option(help="The solver's random seed.")] = _DEFAULT.seed,
    heuristics: Annotated[
        str,
        Option(
            metavar="auto|on|off",
            help="Hand each MILP straight to the solver, with no search in stages. "
            "With auto, only for paper gas.",
        ),
    ] = _DEFAULT.heuristics,
    cvar_weight: Annotated[
        float, Option(help="Stochastic: weight of the dearest outcomes against the mean.")
    ] = _DEFAULT.cvar_weight,
    cvar_level: Annotated[
        float, Option(help="Stochastic: the share of outcomes below the dearest.")
    ] = _DEFAULT.cvar_level,
    window: Annotated[
        float | None, Option(metavar="HOURS", help="Solve in windows of this length. A killed run resumes.")
    ] = None,
    lookahead: Annotated[
        float, Option(metavar="HOURS", help="How much further each window looks.")
    ] = _DEFAULT.lookahead,
    secure: Annotated[
        bool, Option("--secure", help="Keep lines within their emergency limits after the loss of any one.")
    ] = _DEFAULT.secure,
    log: Annotated[Path | None, Option(metavar="FILE", help="Append the steps and the solver's log.")] = None,
) -> None:
    """Schedule one case, audit the schedule and save it."""
    arguments = dict(locals())
    settings = SolveSettings(method=method, **{name: arguments[name] for name in _DEFAULT.as_dict()})
    from interlink.audit import audit_result
    from interlink.cli.terminal import describe_result, interruptible, progress_line
    from interlink.formats import load_case
    from interlink.formats.writing.targets import check_result_folder
    from interlink.results import clear_result, save_result
    from interlink.solve import solve_case
    from interlink.solve.methods.rolling import forget_windows

    check_result_folder(out)
    system = load_case(case)
    clear_result(out)
    windows = out / "windows"
    with interruptible(), progress_line() as progress:
        result = solve_case(system, settings, progress=progress, log_file=log, windows=windows)
    report = audit_result(system, result)
    if not report.passed:
        raise AuditError(f"{report.describe()}\nThe schedule was not saved.")
    save_result(replace(result, assets=result.accounts()), out)
    forget_windows(windows)
    print(describe_result(system, result, out))
