"""The solves that a config asks for on a case."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from interlink.analysis.variants import BUILT_IN, features_in, has_own_bounds, networks_in
from interlink.case import Case, apply_variant
from interlink.errors import InputError
from interlink.report.edits import edit_warnings
from interlink.settings import FEATURES, SolveSettings, variant_name
from interlink.study.config import VARIANTS, StudyConfig
from interlink.study.custom import custom_variants, label, restated
from interlink.study.variants import Variant

MOST_SOLVES = 100_000
_REAL_SIZE = 1500  # pipes × periods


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
    """A study's solves by folder name. `notes` say what the config asks for in vain.

    `defined` holds the `variants`, and also the points of sweeps and what is solved only to test a claim.
    """

    variants: list[str] = field(default_factory=list)
    solves: dict[str, Solve] = field(default_factory=dict)
    path_variant: str | None = None
    notes: list[str] = field(default_factory=list)
    defined: dict[str, Variant] = field(default_factory=dict)
    has_trial: bool = False
    replayed: set[str] = field(default_factory=set)
    backtest: Solve | None = None

    def names(self, variant: str) -> list[str]:
        return sorted(name for name, solve in self.solves.items() if solve.variant == variant)


def plan_study(config: StudyConfig, case: Case) -> Plan:
    """List the solves, leaving out those that could only repeat another on this case."""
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
        self._list_variants()
        edited = {name: variant.case for name, variant in self.custom.items()}
        plan.notes += [f"Warning: {text}" for text in edit_warnings(self.case, edited)]
        if config.claims:
            self._list_network_checks()
        rounds = config.solver.tighten_forecast
        for variant in plan.defined:
            self._add(variant, "forecast", tighten=self.base.tighten if rounds is None else rounds)
        if not self._windy(plan.defined):
            plan.notes.append("The case has no wind, so each variant is solved once, with no intervals.")
        else:
            self._add_intervals()
        self._add_paper_gas()
        self._add_transient_gas()
        self._note_long_solves()
        plan.replayed = {name for name, solve in plan.solves.items() if self._is_replayed(solve)}
        return plan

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
        cases = {name: self.plan.defined[name].case for name in chosen}
        free = [name for name, case in cases.items() if not has_own_bounds(case)]
        if free != chosen:
            self.plan.notes.append("width_sweep is left out: the case has wind bounds of its own.")
        for variant in free:
            for width in sweep.widths:
                self._add_interval(variant, width, sweep.whole_front)

    def _add_bounds(self, variant: str, width: float) -> tuple[str, ...]:
        return tuple(
            self._add(variant, f"{level}-width_{label(width)}", width=width, wind=level)
            for level in ("lower", "upper")
        )

    def _add_interval(self, variant: str, width: float, whole_front: bool) -> None:
        def add(job: str, **choices: Any) -> str:
            return self._add(variant, f"{job}-width_{label(width)}", width=width, **choices)

        bounds = self._add_bounds(variant, width)
        known = (*bounds, add("weight_1", wind="interval", known=bounds))
        if not whole_front:
            return
        for weight in self.config.weights:
            if weight != 1:
                add(f"weight_{label(weight)}", wind="interval", known=known, weight=weight)
        for share in self.config.deviation_shares:
            add(f"share_{label(share)}", wind="interval", known=known, share=share)
        for limit in self.config.deviation_limits:
            add(f"limit_{label(limit)}", wind="interval", known=known, max_deviation=limit)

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
            if "linepack" in features_in(apply_variant(variant.case, variant.without)):
                self._add(name, "transient", gas="transient")
            else:
                self.plan.notes.append(f"transient_gas leaves out {name}, whose pipes hold no gas.")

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
        plain = (settings.width, settings.weight, settings.max_deviation, solve.share) == (
            self.base.width,
            1,
            None,
            None,
        )
        main = plain and solve.variant in self.plan.variants
        return {"main": main, "all": True, "none": False}[self.config.replay]

    def _add(
        self, variant: str, job: str, known: tuple[str, ...] = (), share: float | None = None, **choices: Any
    ) -> str:
        if len(self.plan.solves) >= MOST_SOLVES:
            raise InputError(f"The study has more than {MOST_SOLVES:,} solves. Take fewer weights or widths.")
        name = f"{variant}-{job}"
        settings = replace(self.base, without=self.plan.defined[variant].without, **choices)
        self.plan.solves[name] = Solve(variant, settings, known, share)
        return name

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
        return [name for name in variants if len(self.plan.defined[name].case.wind_farms)]

    def _chosen(self, key: str, variants: list[str]) -> list[str]:
        """Those of a section's variants that the study has."""
        wanted = self._distinct(variants)
        absent = [name for name in wanted if name not in self.plan.variants]
        if absent and len(variants) < len(VARIANTS):
            self.plan.notes.append(f"{key} leaves out what `variants` does not list: {', '.join(absent)}.")
        return [name for name in wanted if name in self.plan.variants]
