"""The solves that a config asks for on a case."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from interlink.case import Case
from interlink.errors import InputError
from interlink.settings import FEATURES, SolveSettings, variant_name
from interlink.study.config import VARIANTS, StudyConfig
from interlink.study.variants import components_by_feature

MOST_SOLVES = 100_000


@dataclass(frozen=True)
class Solve:
    """One solve job. `known` names the earlier jobs whose results it may reuse.

    With a `share`, the limit on the deviation is that share of the deviation of the last known job.
    """

    variant: str
    settings: SolveSettings
    known: tuple[str, ...] = ()
    share: float | None = None


@dataclass
class Plan:
    """A study's solves by folder name. `notes` say what the config asks for in vain."""

    variants: list[str] = field(default_factory=list)
    solves: dict[str, Solve] = field(default_factory=dict)
    path_variant: str | None = None
    notes: list[str] = field(default_factory=list)

    def names(self, variant: str) -> list[str]:
        return sorted(name for name, solve in self.solves.items() if solve.variant == variant)


def plan_study(config: StudyConfig, case: Case) -> Plan:
    """List the solves, leaving out those that could only repeat another on this case."""
    return _Planner(config, case).build()


def _label(number: float) -> str:
    """The shortest text that gives the number back, so equal numbers share a job and others never do."""
    return repr(number).removesuffix(".0")


class _Planner:
    def __init__(self, config: StudyConfig, case: Case) -> None:
        self.config, self.case, self.plan = config, case, Plan()
        self.lacking = [name for name, parts in components_by_feature(case).items() if not parts]
        self.plan.variants = self._distinct(config.variants)
        solver = config.solver.model_dump(exclude={"tighten_forecast"})
        self.base = SolveSettings(solver=solver.pop("name"), width=config.width, **solver)

    def build(self) -> Plan:
        config, plan = self.config, self.plan
        if plan.variants != config.variants:
            lacking = " and no ".join(self.lacking)
            plan.notes.append(f"The case has no {lacking}, so its variants are: {', '.join(plan.variants)}.")
        rounds = config.solver.tighten_forecast
        for variant in plan.variants:
            self._add(variant, "forecast", tighten=self.base.tighten if rounds is None else rounds)
        if self.case.wind_farms.empty:
            plan.notes.append("The case has no wind, so each variant is solved once, with no intervals.")
        else:
            self._add_intervals()
        self._add_paper_gas()
        return plan

    def _add_intervals(self) -> None:
        config = self.config
        has_front = config.weights or config.deviation_shares or config.deviation_limits
        with_front = self._chosen("front_variants", config.front_variants) if has_front else []
        for variant in self.plan.variants:
            self._add_interval(variant, config.width, whole_front=variant in with_front)
        self._add_width_sweep()
        if config.wind_paths and config.wind_paths.inside + config.wind_paths.outside:
            chosen = self._chosen("wind_paths", [config.wind_paths.variant])
            self.plan.path_variant = chosen[0] if chosen else None

    def _add_width_sweep(self) -> None:
        sweep = self.config.width_sweep
        if not sweep:
            return
        if len(self.case.wind_lower.columns) and len(self.case.wind_upper.columns):
            self.plan.notes.append("width_sweep is left out: the case has wind bounds of its own.")
            return
        for variant in self._chosen("width_sweep", sweep.variants):
            for width in sweep.widths:
                self._add_interval(variant, width, sweep.whole_front)

    def _add_interval(self, variant: str, width: float, whole_front: bool) -> None:
        def add(job: str, **choices: Any) -> str:
            return self._add(variant, f"{job}-width_{_label(width)}", width=width, **choices)

        bounds = (add("lower", wind="lower"), add("upper", wind="upper"))
        known = (*bounds, add("weight_1", wind="interval", known=bounds))
        if not whole_front:
            return
        for weight in self.config.weights:
            if weight != 1:
                add(f"weight_{_label(weight)}", wind="interval", known=known, weight=weight)
        for share in self.config.deviation_shares:
            add(f"share_{_label(share)}", wind="interval", known=known, share=share)
        for limit in self.config.deviation_limits:
            add(f"limit_{_label(limit)}", wind="interval", known=known, max_deviation=limit)

    def _add_paper_gas(self) -> None:
        paper = self.config.paper_gas
        if not paper:
            return
        if self.case.pipes.empty:
            self.plan.notes.append("paper_gas is left out: the case has no pipes.")
            return
        own = paper.model_dump(include={"gap", "heuristics"}, exclude_none=True)
        for variant in self._chosen("paper_gas", paper.variants):
            self._add(variant, "paper", gas="paper", paper_grid=paper.grid, **own)

    def _add(
        self, variant: str, job: str, known: tuple[str, ...] = (), share: float | None = None, **choices: Any
    ) -> str:
        if len(self.plan.solves) >= MOST_SOLVES:
            raise InputError(f"The study has more than {MOST_SOLVES:,} solves. Take fewer weights or widths.")
        name = f"{variant}-{job}"
        settings = replace(self.base, without=VARIANTS[variant], **choices)
        self.plan.solves[name] = Solve(variant, settings, known, share)
        return name

    def _distinct(self, variants: Iterable[str]) -> list[str]:
        """Leaving out what the case lacks changes nothing, so it makes no variant of its own."""
        present = [name for name in FEATURES if name not in self.lacking]
        names = (
            variant_name([name for name in VARIANTS[variant] if name in present]) for variant in variants
        )
        return list(dict.fromkeys(names))

    def _chosen(self, key: str, variants: list[str]) -> list[str]:
        """Those of a section's variants that the study has."""
        wanted = self._distinct(variants)
        absent = [name for name in wanted if name not in self.plan.variants]
        if absent and len(variants) < len(VARIANTS):
            self.plan.notes.append(f"{key} leaves out what `variants` does not list: {', '.join(absent)}.")
        return [name for name in wanted if name in self.plan.variants]
