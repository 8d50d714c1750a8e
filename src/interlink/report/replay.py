"""Whether a study's schedules hold between the hours, and what it costs to make them."""

import math
from collections.abc import Iterator

import pandas as pd

from interlink.analysis.savings import Saving
from interlink.analysis.study import SHED, Solve, Study
from interlink.report import wording
from interlink.report.holding import Repair, repairs
from interlink.report.holding import replay_of as replay_of
from interlink.report.wording import amount, percent
from interlink.settings import variant_name

MODELS = ("paper", "exact", "transient")
_COLUMNS = (
    "solve variant gas method wind width cost passed outside node period hours_outside nodes_outside "
    "linepack_saving"
)


def compared(study: Study) -> dict[str, Solve]:
    """By gas model, the replayed solves of the variant and level of `study` that has the most models."""
    groups: dict[tuple[str, str], dict[str, Solve]] = {}
    for (variant, gas, wind), solve in study.levels.items():
        if replay_of(solve):
            groups.setdefault((variant, wind), {})[gas] = solve
    best = max(groups, key=lambda key: (len(groups[key]), key[1] == "forecast"), default=None)
    return {gas: groups[best][gas] for gas in MODELS if gas in groups[best]} if best else {}


def linepack_saving(study: Study, solve: Solve) -> Saving | None:
    """A `solve` against its twin in `study` without linepack, which is steady, so `exact` holds for it."""
    settings = solve.settings
    if not solve.is_standard or study.levels.get((solve.variant, settings.gas, settings.wind)) is not solve:
        return None
    gas = "paper" if settings.gas == "paper" else "exact"
    baseline = study.levels.get((variant_name([*settings.without, "linepack"]), gas, settings.wind))
    return Saving(baseline, solve) if baseline else None


def replay_table(study: Study) -> pd.DataFrame:
    """One row per replayed solve of `study` and wind level."""
    rows = []
    for solve in study.every_solve:
        if not (replay := replay_of(solve)):
            continue
        settings, saving = solve.settings, linepack_saving(study, solve)
        method = "interval" if settings.wind == "interval" else settings.method
        costs = solve.summary["cost"] | {"redispatch": solve.number("cost_best_redispatched")}
        for wind, nodes in pd.DataFrame(replay["nodes"]).groupby("wind", sort=False):
            worst, failing = nodes.iloc[nodes["outside"].argmax()], nodes["outside"] > replay["tolerance"]
            place = worst[["node", "period"]] if worst["outside"] else (None, None)
            rows.append(
                (
                    *(solve.location, solve.variant, settings.gas, method, wind, settings.width),
                    *(costs[wind], not failing.any(), worst["outside"], *place, worst["hours_outside"]),
                    *(int(failing.sum()), saving.value if saving else math.nan),
                    *solve.shed(wind).values(),
                )
            )
    return pd.DataFrame(rows, columns=[*_COLUMNS.split(), *SHED]).astype({"period": float})


def replay_findings(study: Study) -> Iterator[str]:
    """Which schedules of `study` keep their pressure limits between the hours, and what that costs."""
    verdicts = [replay for s in study.every_solve if s.settings.gas == study.gas and (replay := replay_of(s))]
    if not verdicts:
        return
    failed, tolerance = [replay for replay in verdicts if not replay["passed"]], verdicts[0]["tolerance"]
    schedules, found = wording.count(len(verdicts), "replayed schedule"), repairs(study)
    if not failed:
        yield f"Yes: in {schedules}, no pressure is more than {percent(tolerance)} outside its limits."
    else:
        worst = percent(max(replay["outside"] for replay in failed))
        tally = f"a pressure leaves its limits in {len(failed)} of {schedules}, by up to {worst}."
        if any(repair.held for repair in found):
            yield " ".join(_remedy(repair, study.case.currency) for repair in found)
            yield f"Where the limits are kept only at the end of each period, {tally}"
        else:
            yield f"No: {tally}"
            yield from (_remedy(repair, study.case.currency) for repair in found if repair.transient)
    solves = compared(study)
    if "exact" in solves and "transient" in solves:
        yield from _price_of_holding(study, solves)
    elif failed and not any(solve.settings.gas == "transient" for solve in study.solves):
        yield _how_to_hold(study)


def _how_to_hold(study: Study) -> str:
    if any(solve.settings.window for solve in study.solves):
        return "A run in windows cannot hold them. Solve a day of it with the config key transient_gas."
    return "The config key transient_gas looks for a schedule that holds, and shows what that costs."


def _remedy(repair: Repair, currency: str) -> str:
    interval = repair.level == "lower"
    purpose = "for the wind band" if interval else "for the forecast"
    if not repair.held:
        return f"No schedule that holds was {'found' if repair.transient else 'sought'} {purpose}."
    where = f" at {wording.LEVEL_NAMES['lower']}" if interval else ""
    return (
        f"{wording.sentence_case(purpose)}, run the schedule in {repair.held.location}: it holds, and "
        f"costs {repair.price(currency)}{where} than the one that keeps the limits only by the period."
        + wording.shedding("it", repair.held, repair.level)
    )


def _price_of_holding(study: Study, solves: dict[str, Solve]) -> Iterator[str]:
    currency, exact, transient = study.case.currency, solves["exact"], solves["transient"]
    subject = f"{wording.variant_phrase(exact.variant)} at {wording.LEVEL_NAMES[exact.settings.wind]}"
    costs = (
        f"{amount(solve.cost(), currency)} with {gas} gas ({percent(replay_of(solve)['outside'])} outside)"
        for gas, solve in solves.items()
    )
    shedding = "".join(wording.shedding(f"With {gas} gas it", solve) for gas, solve in solves.items())
    yield f"For {subject}, the cost is {wording.listing(costs)}.{shedding}"
    hourly, held = (linepack_saving(study, solve) for solve in (exact, transient))
    if not (hourly and held and hourly.solved and hourly.value > hourly.rounding):
        return
    left = f"nothing is left: the schedule costs {amount(-held.value, currency)} more than without it"
    if held.value > 0:
        left = f"{amount(held.value, currency)} ({percent(held.value / hourly.value)}) is left"
    proof = " The proven gaps leave its sign open." if held.within_gaps else ""
    yield (
        f"Linepack saves {amount(hourly.value, currency)} by the hour. Once the pressures must hold between "
        f"the hours too, {left}.{proof}"
    )
