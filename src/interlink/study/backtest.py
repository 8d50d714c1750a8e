"""What the workflow must know of a config's back-test before any job starts."""

from dataclasses import replace
from pathlib import Path

from interlink.analysis.backtest.prepare import check_backtest
from interlink.analysis.backtest.settings import Backtest
from interlink.analysis.variants import BUILT_IN
from interlink.case import Case, apply_variant
from interlink.case.faults import quote
from interlink.errors import InputError
from interlink.study.config import StudyConfig
from interlink.study.config_values import suggest
from interlink.study.digests import digest
from interlink.study.plan import Plan, Solve
from interlink.study.variants import Variant


def plan_backtest(config: StudyConfig, case: Case, plan: Plan) -> Solve | None:
    """The variant of `case` in `plan` that `config` tests, with its solves' settings. Raises `InputError`."""
    assert config.backtest
    name = config.backtest.variant
    if name not in plan.defined and name not in BUILT_IN:
        names = dict.fromkeys(["full", *plan.variants])
        raise InputError(f"backtest.variant: {quote(name)} is not a variant. {suggest(name, names)}")
    variant = plan.defined.get(name) or Variant(case, BUILT_IN[name])
    if (wanted := config.backtest.only_for) not in (None, case.name):
        plan.notes.append(f"backtest is left out: its only_for names {wanted}, and the case is {case.name}.")
        return None
    if not (len(variant.case.wind_farms) or config.backtest.series):
        plan.notes.append("backtest is left out: the case has no wind.")
        return None
    check_backtest(apply_variant(variant.case, variant.without), config.backtest)
    settings = next(iter(plan.solves.values())).settings  # a forecast solve, with the config's solver
    return Solve(name, replace(settings, without=variant.without))


def history_digest(settings: Backtest) -> list[str]:
    """A digest of each history file that `settings` name."""
    names = [name for _, _, source in settings.sources() for name in (source.forecast, source.actual)]
    files = [Path(name).expanduser() for name in names if name]
    return [digest([file], file.parent) for file in files]
