"""The questions that the page answers, each in sentences made from the study's numbers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import pandas as pd

from interlink.analysis.front import cheapest, front_points, width_table
from interlink.analysis.operation import Operation, main_dispatch
from interlink.analysis.savings import forecasts
from interlink.analysis.study import Study
from interlink.case import Case
from interlink.case.schema import COMPONENTS
from interlink.report import accounts, assurance, comparisons, running, wording
from interlink.report.advice import describe_paths, recommend
from interlink.report.backtest import describe_backtest
from interlink.report.networks import describe_trial, network_table
from interlink.report.plans import describe_plans
from interlink.report.replay import replay_findings
from interlink.report.security import describe_failures
from interlink.report.times import period_names
from interlink.report.wording import amount, count, sentence_case, variant_phrase


@dataclass(frozen=True)
class Finding:
    """A section of the page. `title` is its question, `evidence` its anchor and `label` its short name.

    Its first paragraph answers the question, unless `answer` does. Of its `figures`, the first
    `opened` are not folded. `part` is the heading under which it stands.
    """

    title: str
    paragraphs: tuple[str, ...]
    evidence: str
    items: tuple[str, ...] = ()
    warning: bool = False
    label: str = ""
    answer: str = ""
    figures: tuple[str, ...] = ()
    tables: tuple[str, ...] = ()
    opened: int = 1
    part: str = ""


def findings(study: Study, claims: pd.DataFrame | None) -> list[Finding]:
    """Those that `study` has something to say on, warnings first. Without `claims` there is no tally."""
    first = main_dispatch(study)
    parts = {
        "Costs and savings": _costs(study, first),
        "Uncertainty and failures": _risks(study),
        "How the system runs": _running(study, first) if first else (),
        "Checks and inputs": _checks(study, claims),
    }
    warnings, troubles = tuple(assurance.warnings(study)), assurance.troubles(study)
    found = [Finding("Read this first", warnings, "warnings", warning=True, answer=troubles)]
    found += [replace(finding, part=part) for part, own in parts.items() for finding in own]
    return [finding for finding in found if finding.paragraphs]


def _costs(study: Study, first: Operation | None) -> Iterator[Finding]:
    if first:
        yield _ask("Cost", "What does it cost?", [_cost(study, first)], "cost_intervals", "costs")
    question = "Who pays and who earns?"
    yield _ask("Accounts", question, accounts.describe_accounts(study), "cost_by_kind", "assets")
    savings = [*comparisons.describe_savings(study), *comparisons.describe_variants(study)]
    finding = _ask("Savings", "What does each technology or variant save?", savings, "savings", "savings")
    yield replace(finding, answer=comparisons.largest_saving(study))
    question = "Where does each saving come from?"
    yield _ask("Origins", question, accounts.describe_origins(study), "saving_by_kind", "")
    sweeps = comparisons.describe_sweeps(study)
    yield _ask("Sweeps", "How does the cost follow each sweep?", sweeps, "sweeps", "sweeps")


def _risks(study: Study) -> Iterator[Finding]:
    lone = all(len(front_points(study, variant)) < 2 for variant in study.variants)
    finding = _ask("Schedule", "Which schedule should be run?", recommend(study), "front", "front")
    yield replace(finding, opened=0 if lone else 1)
    yield _ask("Width", "What does a wider wind band cost?", _widths(study), "width_sweep", "widths")
    yield _ask("Paths", "Does the interval hold?", describe_paths(study), "wind_path_costs", "robustness")
    question = "Which plan holds when the forecast is wrong?"
    yield replace(_ask("Plans", question, describe_plans(study), "plans worst_outcome", "plans"), opened=2)
    tables = "backtest_policies backtest_worth backtest_checks backtest_coverage"
    yield _ask("Backtest", "Does planning for uncertainty pay?", describe_backtest(study), "backtest", tables)
    yield _ask(
        "Failures", "What if something fails?", describe_failures(study), "failures", "failures secure"
    )


def _checks(study: Study, claims: pd.DataFrame | None) -> Iterator[Finding]:
    question, answer = "Do the gas flows obey the Weymouth equation?", comparisons.describe_gas_models(study)
    yield _ask("Physics", question, answer, "gas_physics gas_network", "gas_models")
    yield _ask(
        "Replay", "Do the pressures hold between the hours?", replay_findings(study), "replay", "replay"
    )
    yield _ask("Networks", "What if the networks are ignored?", _networks(study), "", "networks")
    if claims is not None:
        yield _tally(claims)
    yield _ask("Case", "What is in the case?", [_contents(study.case)], "networks demand_wind", "")
    yield _ask("Audit", "Can the numbers be trusted?", [assurance.audit(study)], "", "audit")


def _ask(label: str, question: str, paragraphs: Iterable[str], figures: str, tables: str) -> Finding:
    shown, folded = tuple(figures.split()), tuple(tables.split())
    return Finding(question, tuple(paragraphs), label.lower(), label=label, figures=shown, tables=folded)


def _running(study: Study, first: Operation) -> Iterator[Finding]:
    figures = "dispatch heat_balance gas_balance hydrogen_balance commitment chp_region"
    yield _ask(
        "Supply", "Where does the energy come from?", running.supply(first), figures, "balance operation"
    )
    yield _ask("Stores", "What do the stores do?", running.storage(first), "stores hydrogen", "")
    question = f"How much {running.renewable(first.case)} is left unused?"
    yield _ask("Wind", question, running.curtailment(study, first), "curtailment", "")
    yield _ask("Emissions", "How much CO₂ is emitted?", running.emissions(first), "emissions", "")
    yield _ask("Prices", "Where and when is energy dear?", running.prices(first), "prices durations", "")


def _cost(study: Study, dispatch: Operation) -> str:
    case, solve, level = dispatch.case, dispatch.solve, wording.at_wind(dispatch.case, dispatch.level)
    cost = amount(solve.cost(dispatch.level), case.currency)
    text = (
        f"{sentence_case(variant_phrase(solve.variant))} costs {cost} "
        f"over {wording.number(len(case.periods) * case.step_hours)} h{level}; {assurance.gaps([solve])}."
    )
    text += wording.shedding(f"the schedule{level}", solve, dispatch.level)
    if len(case.wind_farms) and (point := cheapest(study, solve.variant)):
        text += (
            f" With one commitment for the whole wind band ({wording.band_name(study)}), it costs from "
            f"{wording.number(point.number('cost_best_redispatched'))} to "
            f"{amount(point.cost('lower'), case.currency)}.{wording.shedding_in_band(point)} "
            f"{wording.worst_for_wind(study)}"
        )
    return text


def _widths(study: Study) -> Iterator[str]:
    table = width_table(study).dropna(subset="average").query("method == 'weight'")
    if table.empty or not len(study.case.wind_farms) or wording.has_own_bounds(study.case):
        return
    solves = {solve.location: solve for solve in study.solves}
    for variant, rows in table.groupby("variant", sort=False):
        rows = rows[rows["parameter"] == rows["parameter"].max()]
        spans, shedding = [], ""
        for row in rows.iloc[sorted({0, len(rows) - 1})].itertuples():
            width, worst = f"±{100 * row.width:.6g} %", amount(row.cost_worst, study.case.currency)
            spans.append(f"from {wording.number(row.cost_best_redispatched)} to {worst} at {width}")
            shedding += wording.shedding_in_band(solves[row.solve], width)
        yield f"With one commitment, {variant_phrase(variant)} costs {', and '.join(spans)}.{shedding}"


def _networks(study: Study) -> Iterator[str]:
    if study.trial:
        yield describe_trial(study)
    elif len(rows := network_table(study).dropna(subset="cost")):
        costs = (
            f"{amount(r.cost, study.case.currency)} for {variant_phrase(r.variant)}"
            for r in rows.itertuples()
        )
        solves = forecasts(study)
        shedding = "".join(wording.shedding(variant_phrase(name), solves[name]) for name in rows["variant"])
        yield f"At forecast wind, the cost is {wording.listing(costs)}.{shedding}"


def _contents(case: Case) -> str:
    sizes = {name: len(case.identifiers(name)) for name in (*COMPONENTS, "heat_area")}
    parts = [
        count(size, name.replace("_", " ")).replace("buss", "buses") for name, size in sizes.items() if size
    ]
    horizon = f"{count(len(case.periods), 'period')} of {wording.number(case.step_hours)} h"
    start = f" from {period_names(case)[0]}" if case.timestamps else ""
    return f"It covers {horizon}{start}" + (f", and has {wording.listing(parts)}." if parts else ".")


def _tally(claims: pd.DataFrame) -> Finding:
    held, refuted = claims[claims["holds"].eq(True)], claims[claims["holds"].eq(False)]
    tested = len(held) + len(refuted)
    text = f"Of {len(claims)} claims drawn from the paper, this study can test {tested or 'none'}."
    if len(held):
        unproven = held["within_gaps"].eq(True).sum()
        caveat = f" ({unproven} within the proven gaps)" if unproven else ""
        text += f" It bears out {len(held)}{caveat}."
    items = [
        r.claim + (" (within the proven gaps)" if r.within_gaps is True else "") for r in refuted.itertuples()
    ]
    text += " It does not bear out:" if items else ""
    return Finding("Do the paper's claims hold here?", (text,), "claims", tuple(items), label="Claims")
