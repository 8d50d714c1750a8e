"""The solves that a config asks for on a case."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from interlink.analysis.variants import (
    BUILT_IN,
    features_in,
    has_emergency_limits,
    has_other_bands,
    has_own_bounds,
    has_wind_band,
    networks_in,
)
from interlink.case import Case, apply_variant
from interlink.case.bands import bands_of
from interlink.errors import InputError
from interlink.report.edits import edit_warnings
from interlink.settings import FEATURES, SolveSettings, variant_name
from interlink.study.config import Plans, StudyConfig
from interlink.study.config_values import VARIANTS
from interlink.study.custom import custom_variants, label, restated, with_emergency_limits
from interlink.study.failures import failures
from interlink.study.variants import Variant

MOST_SOLVES = 100_000
_WHOLE_HORIZON = (
    "claims",
    "weights",
    "deviation_shares",
    "deviation_limits",
    "transient_gas",
    "wind_paths",
    "plans",
    "backtest",
)
_REAL_SIZE = 1500  # pipes × periods


@dataclass(frozen=True)
class Solve:
    """One solve job. `known` names the earlier jobs whose results it may reuse.

    With a `share`, the limit on the deviation is that share of the deviation of the last known job.
    A job that `judges` makes no plan: it finds the worst outcome for that of the one known job.
    """

    variant: str
    settings: SolveSettings
    known: tuple[str, ...] = ()
    share: float | None = None
    judges: bool = False


@dataclass
class Plan:
    """A study's solves by folder name. `notes` say what the config asks for in vain.

    `defined` holds the `variants`, and also the points of sweeps and what is solved only to test a claim.
    `failures` says what fails in the stress tests of the variants in `stressed`.
    """

    variants: list[str] = field(default_factory=list)
    solves: dict[str, Solve] = field(default_factory=dict)
    path_variant: str | None = None
    notes: list[str] = field(default_factory=list)
    defined: dict[str, Variant] = field(default_factory=dict)
    has_trial: bool = False
    replayed: set[str] = field(default_factory=set)
    backtest: Solve | None = None
    stressed: list[str] = field(default_factory=list)
    failures: dict[str, Any] = field(default_factory=dict)

    def names(self, variant: str) -> list[str]:
        """The names of the solves of a `variant`, sorted."""
        return sorted(name for name, solve in self.solves.items() if solve.variant == variant)


def plan_study(config: StudyConfig, case: Case) -> Plan:
    """List the solves of `config`, leaving out those that could only repeat another on this `case`."""
    return _Planner(config, case).build()


class _Planner:
    def __init__(self, config: StudyConfig, case: Case) -> None:
        self.config, self.case, self.plan = config, case, Plan()
        self.custom = custom_variants(config, case)
        self.present = (*features_in(case), *networks_in(case))
        solver = config.solver.model_dump(exclude={"tighten_forecast"})
        self.base = SolveSettings(solver=solver.pop("name"), width=config.width, **solver)

    def build(self) -> Plan:
        config, plan = self.config, self.plan
        self._refuse_what_windows_cannot()
        self._list_variants()
        edited = {name: variant.case for name, variant in self.custom.items()}
        plan.notes += [f"Warning: {text}" for text in edit_warnings(self.case, edited)]
        if config.claims:
            self._list_network_checks()
        rounds = config.solver.tighten_forecast
        for variant in plan.defined:
            self._add(variant, "forecast", tighten=self.base.tighten if rounds is None else rounds)
        if self._windy(plan.defined):
            self._add_intervals()
        elif has_other_bands(self.case) and self.base.window is not None:
            plan.notes.append(
                "Windows cannot search the case's bands for a worst outcome, so only the forecast is solved."
            )
        elif has_other_bands(self.case):
            plan.notes.append(
                "The case has bands on more than wind, so its intervals are set beside the other plans. "
                "There is no front, width sweep or wind path."
            )
        else:
            plan.notes.append("The case has no wind, so each variant is solved once, with no intervals.")
        self._add_plans()
        self._add_security()
        self._add_paper_gas()
        self._add_transient_gas()
        self._note_long_solves()
        plan.replayed = {name for name, solve in plan.solves.items() if self._is_replayed(solve)}
        return plan

    def _refuse_what_windows_cannot(self) -> None:
        whole = [key for key in _WHOLE_HORIZON if getattr(self.config, key)]
        if self.config.security and self.config.security.variants:
            whole.append("security.variants")
        if self.base.window is not None and whole:
            raise InputError(
                f"{key}: this solves the horizon whole, so it cannot go with solver.window. Leave it empty."
                for key in whole
            )

    def _list_variants(self) -> None:
        plan, asked = self.plan, [*self.config.variants, *restated(self.config)]
        asked = [name for name in dict.fromkeys(asked) if name in BUILT_IN]
        built_in = self._distinct(asked)
        if built_in != asked:
            parts = (*FEATURES, *(part for name in asked for part in BUILT_IN[name]))
            lacking = " and no ".join(part for part in dict.fromkeys(parts) if part not in self.present)
            plan.notes.append(f"The case has no {lacking}, so its variants are: {', '.join(built_in)}.")
        if self.custom and "full" not in built_in:
            plan.notes.append("full is solved too, since the config's own variants are compared with it.")
            built_in.insert(0, "full")
        plan.defined = {name: Variant(self.case, BUILT_IN[name]) for name in built_in} | self.custom
        plan.variants = [name for name, variant in plan.defined.items() if "sweep" not in variant.origin]

    def _list_network_checks(self) -> None:
        """The solves that ignore a network, for the claims about that."""
        plan, networks = self.plan, networks_in(self.case)
        if "full" not in plan.variants or not networks:
            return
        wanted: list[tuple[str, ...]] = [(name,) for name in networks]
        if "no_hes" in plan.variants:
            wanted += [networks, ("hes", *networks)]
        for without in wanted:
            name = variant_name(without)
            plan.defined.setdefault(name, Variant(self.case, without, origin={"name": name, "role": "claim"}))
        plan.has_trial = "gas_network" in networks

    def _add_intervals(self) -> None:
        config, plan = self.config, self.plan
        has_front = config.weights or config.deviation_shares or config.deviation_limits
        with_front = self._chosen("front_variants", config.front_variants) if has_front else []
        for variant in self._windy(plan.variants):
            self._add_interval(variant, config.width, whole_front=variant in with_front)
        for point in self._windy(name for name in self.custom if name not in plan.variants):
            self._add_bounds(point, config.width)
        self._add_width_sweep()
        if config.wind_paths and config.wind_paths.inside + config.wind_paths.outside:
            chosen = self._windy(self._chosen("wind_paths", [config.wind_paths.variant]))
            plan.path_variant = chosen[0] if chosen else None

    def _add_width_sweep(self) -> None:
        sweep = self.config.width_sweep
        if not sweep:
            return
        chosen = self._windy(self._chosen("width_sweep", sweep.variants))
        free = [name for name in chosen if not has_own_bounds(self.plan.defined[name].case)]
        if free != chosen:
            self.plan.notes.append("width_sweep is left out: the case has wind bounds of its own.")
        for variant in free:
            for width in sweep.widths:
                self._add_interval(variant, width, sweep.whole_front)

    def _add_bounds(self, variant: str, width: float) -> tuple[str, ...]:
        return tuple(self._add_at(variant, width, level, wind=level) for level in ("lower", "upper"))

    def _add_interval(self, variant: str, width: float, whole_front: bool) -> None:
        add = partial(self._add_at, variant, width, wind="interval")
        bounds = self._add_bounds(variant, width)
        known = (*bounds, add("weight_1", known=bounds))
        if not whole_front:
            return
        for weight in self.config.weights:
            if weight != 1:
                add(f"weight_{label(weight)}", known=known, weight=weight)
        for share in self.config.deviation_shares:
            add(f"share_{label(share)}", known=known, share=share)
        for limit in self.config.deviation_limits:
            add(f"limit_{label(limit)}", known=known, max_deviation=limit)

    def _add_paper_gas(self) -> None:
        paper = self.config.paper_gas
        if not paper:
            return
        if all(variant.case.pipes.empty for variant in self.plan.defined.values()):
            self.plan.notes.append("paper_gas is left out: the case has no pipes.")
            return
        own = paper.model_dump(include={"gap", "heuristics"}, exclude_none=True)
        for variant in self._chosen("paper_gas", paper.variants):
            self._add(variant, "paper", gas="paper", paper_grid=paper.grid, **own)

    def _add_transient_gas(self) -> None:
        section = self.config.transient_gas
        for name in self._chosen("transient_gas", section.variants) if section else ():
            variant = self.plan.defined[name]
            if "linepack" not in features_in(apply_variant(variant.case, variant.without)):
                self.plan.notes.append(f"transient_gas leaves out {name}, whose pipes hold no gas.")
                continue
            self._add(name, "transient", gas="transient")
            if self._windy([name]):
                self._add_at(name, self.config.width, "transient_weight_1", gas="transient", wind="interval")

    def _add_plans(self) -> None:
        """Every plan is judged on the same outcomes: those within the largest budget."""
        section = self.config.plans
        if self.base.window is not None or not (section or has_other_bands(self.case)):
            return
        section = section or Plans(budgets=[], cvar_weights=[])
        budgets = [None if budget == "all" else budget for budget in section.budgets]
        widest = max(budgets, key=lambda budget: math.inf if budget is None else budget, default=None)
        for variant in self._chosen("plans", section.variants):
            case = self.plan.defined[variant].case
            made = self._add_stochastic(variant, section) if len(case.scenarios) else []
            if bands_of(case, self.config.width):
                made += [f"{variant}-forecast", *self._interval_plans(variant)]
                for text, budget in zip(section.budgets, budgets, strict=True):
                    name = self._add(variant, f"robust_{text}", method="robust", budget=budget)
                    if budget != widest:
                        made.append(name)
            elif not made:
                self.plan.notes.append(f"plans leaves out {variant}: nothing in its case is uncertain.")
            for name in made:
                job = f"judged_{name.removeprefix(f'{variant}-')}"
                self._add(variant, job, known=(name,), judges=True, method="robust", budget=widest)

    def _add_stochastic(self, variant: str, section: Plans) -> list[str]:
        return [
            self._add(
                variant,
                f"stochastic_{label(weight)}",
                method="stochastic",
                cvar_weight=weight,
                cvar_level=section.cvar_level,
            )
            for weight in section.cvar_weights
        ]

    def _interval_plans(self, variant: str) -> list[str]:
        """A wind band's other weights make up its front."""
        width = self.config.width
        if self._windy([variant]):
            return [f"{variant}-weight_1-width_{label(width)}"]
        return [
            self._add_at(variant, width, f"weight_{label(weight)}", wind="interval", weight=weight)
            for weight in dict.fromkeys([1.0, *self.config.weights])
            if weight > 0.5  # at less, an interval would narrow itself by wasting supply
        ]

    def _add_security(self) -> None:
        section = self.config.security
        if not section:
            return
        self.plan.stressed = self._chosen("security", section.variants)
        self.plan.failures = failures(
            section, self.case, [self.plan.defined[name].case for name in self.plan.stressed]
        )
        for name in self._chosen("security.secure_variants", section.secure_variants):
            variant = self.plan.defined[name]
            if apply_variant(variant.case, variant.without).lines.empty:
                self.plan.notes.append(f"security makes no N-1 solve of {name}, which has no lines.")
                continue
            if section.emergency_factor != 1 and not has_emergency_limits(variant.case):
                rated = with_emergency_limits(name, variant, section.emergency_factor)
                name = rated.origin["name"]
                self.plan.defined[name] = rated
            self._add(name, "secure", secure=True)

    def _note_long_solves(self) -> None:
        """The default config suits a small case, and would keep one of real size busy for days."""
        case, asked = self.case, [solve.settings for solve in self.plan.solves.values()]
        size = len(case.pipes) * len(case.periods)
        slow = {
            "a gap below 0.001": any(settings.gap_for(size) < 0.001 for settings in asked),
            "tightening": any(settings.tighten for settings in asked),
            "paper_gas": any(settings.gas == "paper" for settings in asked),
        }
        if size > _REAL_SIZE and self.base.time_limit is None and any(slow.values()):
            self.plan.notes.append(
                f"On {len(case.pipes)} pipes over {len(case.periods)} periods, each of these can make a "
                f"solve take hours: {', '.join(name for name, used in slow.items() if used)}. "
                "Set solver.time_limit, or start from config/large.yaml."
            )

    def _is_replayed(self, solve: Solve) -> bool:
        """`main` spares sweeps, other widths and the front beyond weight 1."""
        settings = solve.settings
        is_first = settings.weight == 1 and settings.max_deviation is None and solve.share is None
        is_guarded = settings.secure or settings.method in ("stochastic", "robust")
        is_own = settings.width == self.base.width and solve.variant in self.plan.variants
        main = is_own and is_first and not is_guarded
        return {"main": main, "all": True, "none": False}[self.config.replay]

    def _add(
        self,
        variant: str,
        job: str,
        known: tuple[str, ...] = (),
        share: float | None = None,
        judges: bool = False,
        **choices: Any,
    ) -> str:
        if len(self.plan.solves) >= MOST_SOLVES:
            raise InputError(f"The study has more than {MOST_SOLVES:,} solves. Take fewer weights or widths.")
        name = f"{variant}-{job}"
        settings = replace(self.base, without=self.plan.defined[variant].without, **choices)
        self.plan.solves[name] = Solve(variant, settings, known, share, judges)
        return name

    def _add_at(self, variant: str, width: float, job: str, **choices: Any) -> str:
        """A job that depends on the width has it in its name."""
        return self._add(variant, f"{job}-width_{label(width)}", width=width, **choices)

    def _distinct(self, variants: Iterable[str]) -> list[str]:
        """Leaving out what the case lacks changes nothing, so it makes no variant of its own."""
        names = (
            variant_name([part for part in BUILT_IN[name] if part in self.present])
            if name in BUILT_IN
            else name
            for name in variants
        )
        return list(dict.fromkeys(names))

    def _windy(self, variants: Iterable[str]) -> list[str]:
        return [name for name in variants if has_wind_band(self.plan.defined[name].case)]

    def _chosen(self, key: str, variants: list[str]) -> list[str]:
        """Those of a section's variants that the study has."""
        wanted = self._distinct(variants)
        absent = [name for name in wanted if name not in self.plan.variants]
        if absent and len(variants) < len(VARIANTS):
            self.plan.notes.append(f"{key} leaves out what `variants` does not list: {', '.join(absent)}.")
        return [name for name in wanted if name in self.plan.variants]
