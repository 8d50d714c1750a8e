"""A study's audited solves, looked up by the role that their settings give them."""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from interlink.analysis.backtest.outcomes import Outcomes, load_outcomes
from interlink.analysis.variants import BUILT_IN, features_in, has_other_bands
from interlink.case import Case
from interlink.errors import AuditError, InputError
from interlink.formats import load_case
from interlink.results import Result, load_result, load_summary
from interlink.results.storage import SOLVED
from interlink.settings import CHOICES, NETWORKS, WIND_LEVELS, SolveSettings, variant_name

PATH_COLUMNS = (
    "variant",
    "commitment",
    "path",
    "inside",
    "status",
    "cost",
    "interval_low",
    "interval_high",
    "within_interval",
    "wind_mwh",
    "curtailed_mwh",
    "shed_power_mwh",
    "shed_heat_mwh",
    "shed_gas",
    "weymouth_residual",
    "same_commitment",
    "wind_mw",
    "recommended",
    "shed_hydrogen_mwh",
    "shed_reserve_mwh",
)
_TEXT_COLUMNS = {"variant": str, "wind_mw": str}
# The level that stands for a variant where only one is shown or compared.
LEVEL_PREFERENCE = ("forecast", "lower", "upper")
# Why a study solves a variant: for its own sake, as a point of a sweep, to test a claim, or for N-1.
ROLES = ("variant", "sweep", "claim", "security")
# An amount of energy or gas below this is a solver's rounding.
NEGLIGIBLE = 1e-4
# The columns for demand that is not met, and the places at which each is counted.
SHED = {
    "shed_power_mwh": "bus",
    "shed_heat_mwh": "heat_area",
    "shed_gas": "gas_node",
    "shed_hydrogen_mwh": "hydrogen_node",
    "shed_reserve_mwh": "reserve",
}
REDISPATCH = "redispatch"  # stands for a level: the re-dispatched best case of an interval


@dataclass(frozen=True, eq=False)
class Solve:
    """One solve's folder. The schedule is read only when it is asked for.

    `case` is the case that it was solved for. `edited` is the same, but only where that is not the study's.
    """

    folder: Path
    summary: dict[str, Any]
    audit: dict[str, Any]
    edited: Case | None = None
    case: Case | None = None

    @cached_property
    def settings(self) -> SolveSettings:
        return SolveSettings(**self.summary["settings"])

    @cached_property
    def result(self) -> Result:
        return load_result(self.folder)

    @property
    def variant(self) -> str:
        return self.origin.get("name") or variant_name(self.settings.without)

    @property
    def origin(self) -> dict[str, Any]:
        """What a study noted of a variant that its settings do not describe."""
        return self.summary.get("variant", {})

    @property
    def role(self) -> str:
        return self.origin.get("role", "variant")

    @property
    def judges(self) -> str:
        """The folder of the solve whose plan it holds and tries, or the empty string if it made its own."""
        return self.summary.get("judges", "")

    @property
    def is_standard(self) -> bool:
        """Whether it is the study's own case with both networks, less some features at most."""
        return not self.origin and not set(NETWORKS) & set(self.settings.without)

    @property
    def location(self) -> str:
        """The folder from `solves` on, which does not depend on where the study is kept."""
        parts = self.folder.parts
        start = max((index for index, name in enumerate(parts) if name == "solves"), default=-1)
        return "/".join(parts[start:])

    @property
    def status(self) -> str:
        """As in the summary, but `windowed` where it is the windows that left the gap open."""
        return "windowed" if self.summary.get("ended_by") == "windows" else self.summary["status"]

    @property
    def solved(self) -> bool:
        return self.summary["status"] in SOLVED

    @property
    def method(self) -> str:
        return "weight" if self.settings.max_deviation is None else "epsilon"

    @property
    def parameter(self) -> float:
        limit = self.settings.max_deviation
        return float(self.settings.weight if limit is None else limit)

    def number(self, key: str) -> float:
        """The figure `key` from the summary, or NaN where it has none."""
        value = self.summary.get(key)
        return math.nan if value is None else float(value)

    def cost(self, level: str | None = None) -> float:
        """At a `level`, by default the one that was solved. NaN without a schedule."""
        return float(self.summary["cost"][level or self.settings.wind]) if self.solved else math.nan

    def shed(self, level: str | None = None) -> dict[str, float]:
        """The demand not met at a wind `level` or in the `REDISPATCH`, by column of `SHED`.

        It is read from the audited schedule, and is NaN where there is none.
        """
        if not self.solved:
            return dict.fromkeys(SHED, math.nan)
        sums = self._shed.get(level or self.settings.wind, {})
        return {name: sums.get(place, 0.0) for name, place in SHED.items()}

    @property
    def sheds(self) -> bool:
        """Whether any of its costs includes demand that is not met."""
        return any(self._shed.values())

    @cached_property
    def _shed(self) -> dict[str, dict[str, float]]:
        if not (self.solved and self.case and self.case.shed_cost):
            return {}
        schedules = dict(tuple(self.result.schedule.groupby("wind", observed=True)))
        if self.result.redispatch is not None:
            schedules[REDISPATCH] = self.result.redispatch
        found = {}
        for level, rows in schedules.items():
            sums = rows[rows["quantity"] == "shed"].groupby("component", observed=True)["value"].sum()
            amounts = sums * self.case.step_hours
            found[level] = amounts[amounts > NEGLIGIBLE].to_dict()
        return found

    def emissions(self) -> float:
        """Tonnes of CO₂ at its one wind level, or NaN where it has no such figure."""
        return float(self.summary.get("emissions_t", {}).get(self.settings.wind, math.nan))

    def commitment_changes(self, other: "Solve") -> int:
        """How many periods of a unit are on in one and off in the other."""
        mine, theirs = (s.result.table("unit", "on", next(iter(s.result.cost))) for s in (self, other))
        return int((mine.round() != theirs[mine.columns].round()).to_numpy().sum())

    def same_commitment(self, other: "Solve") -> bool:
        """Whether every unit is on in just the periods in which it is in the `other` solve."""
        return not self.commitment_changes(other)


@dataclass(frozen=True, eq=False)
class Study:
    """A case, its solves from the most complete variant down, and the re-dispatched wind paths.

    `trial` is what became of the commitment made without the gas network when it was run on it. `guarded`
    holds the solves that guard against more than a wind band, and `stress` each variant's stress test.
    """

    case: Case
    width: float
    solves: tuple[Solve, ...]
    paths: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=list(PATH_COLUMNS)))
    trial: dict[str, Any] = field(default_factory=dict)
    backtest: Outcomes = field(default_factory=Outcomes)
    guarded: tuple[Solve, ...] = ()
    stress: dict[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def every_solve(self) -> tuple[Solve, ...]:
        return self.solves + self.guarded

    @cached_property
    def gas(self) -> str:
        """The gas model that the findings rest on. Solves with another serve as a comparison."""
        used = {solve.settings.gas for solve in self.solves}
        return next((gas for gas in ("exact", "transient") if gas in used), "paper")

    @cached_property
    def variants(self) -> list[str]:
        """Those that are solved for their own sake: the built-in ones, and then the config's by name."""
        solves = (solve for solve in self.solves if solve.role == "variant")
        return list(dict.fromkeys(solve.variant for solve in solves if solve.settings.gas == self.gas))

    @cached_property
    def standard(self) -> "Study":
        """The part of the study whose variants differ in nothing but the features that they leave out."""
        return replace(self, solves=tuple(solve for solve in self.solves if solve.is_standard))

    @cached_property
    def features(self) -> tuple[str, ...]:
        """The features that the case has. Leaving out any other changes nothing."""
        return features_in(self.case)

    def case_of(self, variant: str) -> Case:
        """The case that a variant was solved for: its edited one, or else the study's, whole."""
        return self._edited.get(variant, self.case)

    def features_of(self, solve: Solve) -> tuple[str, ...]:
        """The features that a solve's case has, and that it does not leave out."""
        without = solve.settings.without
        left_out = (*without, "linepack") if "gas_network" in without else without
        return tuple(name for name in features_in(self.case_of(solve.variant)) if name not in left_out)

    @cached_property
    def _edited(self) -> dict[str, Case]:
        return {solve.variant: solve.edited for solve in self.solves if solve.edited}

    @cached_property
    def levels(self) -> dict[tuple[str, str, str], Solve]:
        """The solves of a single wind level at the study's width, by variant, gas model and level."""
        found: dict[tuple[str, str, str], Solve] = {}
        for solve in (solve for solve in self.solves if solve.role != "claim"):
            settings = solve.settings
            key = (solve.variant, settings.gas, settings.wind)
            if settings.wind in WIND_LEVELS and settings.width == self.width:
                found[key] = solve
            elif settings.wind == "forecast":  # the width has no bearing on it
                found.setdefault(key, solve)
        return found

    def level(self, variant: str, wind: str) -> Solve | None:
        """The solve of a `variant` at the level `wind`, under the study's gas model."""
        return self.levels.get((variant, self.gas, wind))

    def intervals(self, variant: str, width: float | None = None) -> list[Solve]:
        """A variant's interval solves at one width, by default the study's."""
        return self._intervals.get((variant, self.width if width is None else width), [])

    @cached_property
    def widths(self) -> list[float]:
        return sorted({width for _, width in self._intervals})

    @cached_property
    def _intervals(self) -> dict[tuple[str, float], list[Solve]]:
        found: dict[tuple[str, float], dict[tuple[str, float], Solve]] = {}
        for solve in self.solves:
            if solve.settings.wind == "interval" and solve.settings.gas == self.gas:
                # Shares of a deviation of zero all give one limit, which is one point.
                points = found.setdefault((solve.variant, solve.settings.width), {})
                points.setdefault((solve.method, solve.parameter), solve)
        return {key: list(points.values()) for key, points in found.items()}


def shed_columns(*prefixes: str) -> list[str]:
    """The columns of `SHED` under each of `prefixes`, for a table that has several costs in a row."""
    return [prefix + name for prefix in prefixes for name in SHED]


def load_study(
    case: Case | str | Path,
    solves: Iterable[str | Path],
    *,
    width: float = 0.2,
    batches: Iterable[str | Path] = (),
    trial: str | Path | None = None,
    backtest: Iterable[str | Path] = (),
    stress: Iterable[str | Path] = (),
) -> Study:
    """Read a study. A schedule that has not passed its audit, or is of another case, raises `AuditError`.

    Args:
        case: The study's own case.
        solves: The solves' folders, or any file in each.
        width: The width of the wind band on which the findings rest.
        batches: The files of re-dispatched wind paths.
        trial: The file on the commitment that was made without the gas network.
        backtest: The back-test's files.
        stress: Tables of stress tests, each named after its variant.
    """
    case = case.checked() if isinstance(case, Case) else load_case(case)
    paths = (Path(path).resolve() for path in solves)
    folders = sorted({path.parent if path.is_file() else path for path in paths})
    if not folders:
        raise InputError("A study needs at least one solve.")
    open_case, matches = cache(load_case), cache(Case.matches)
    loaded, faults = [], []
    for folder in folders:
        solve = Solve(folder, load_summary(folder), _read_audit(folder))
        if "case" in solve.origin:
            solve = replace(solve, edited=open_case((folder / solve.origin["case"]).resolve()))
        loaded.append(replace(solve, case=solve.edited or case))
        fingerprint = str(solve.summary.get("case_fingerprint"))
        if solve.solved and (fault := _distrust(solve, matches(solve.edited or case, fingerprint))):
            faults.append(f"{folder}: {fault}")
    if faults:
        raise AuditError("\n".join(["No unaudited number may reach a study's tables.", *faults]))
    loaded.sort(key=_order)
    plain = tuple(solve for solve in loaded if not _is_guarded(solve))
    plain, guarded = (plain, tuple(filter(_is_guarded, loaded))) if plain else (tuple(loaded), ())
    failures = {
        Path(path).stem: pd.read_csv(path, dtype={"id": str}, keep_default_na=False, na_values=[""])
        for path in stress
    }
    tried = json.loads(Path(trial).read_text(encoding="utf-8")) if trial else {}
    return Study(case, width, plain, _read_paths(batches), tried, load_outcomes(backtest), guarded, failures)


def _read_paths(batches: Iterable[str | Path]) -> pd.DataFrame:
    frames = [frame for batch in batches if len(frame := pd.read_csv(batch, dtype=_TEXT_COLUMNS))]
    if not frames:
        return pd.DataFrame(columns=list(PATH_COLUMNS))
    table = pd.concat(frames).sort_values(["variant", "commitment", "path"], ignore_index=True)
    if "recommended" not in table:  # batches of release 1.0
        table["recommended"] = (table["commitment"] == "compromise") | table["same_commitment"].eq(True)
    return table.reindex(columns=list(PATH_COLUMNS), fill_value=0.0)


def _is_guarded(solve: Solve) -> bool:
    settings = solve.settings
    if settings.secure or settings.method in ("stochastic", "robust"):
        return True
    return settings.wind == "interval" and solve.case is not None and has_other_bands(solve.case)


def _read_audit(folder: Path) -> dict[str, Any]:
    try:
        audit = json.loads((folder / "audit.json").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return audit if isinstance(audit, dict) else {}


def _distrust(solve: Solve, same_case: bool) -> str | None:
    """Why a solve's numbers may not be used, if there is a reason."""
    if not same_case:
        return "it was solved for another case, or the case has changed since. Solve it again."
    if solve.audit.get("passed") is None:
        return "audit.json is missing or holds no verdict. Run the audit."
    if solve.audit["passed"] is not True:
        return "the schedule failed its audit; audit.json lists the violations."
    audited = solve.audit.get("cost", {})
    for level, cost in solve.summary["cost"].items():
        if not math.isclose(audited.get(level) or 0.0, cost, rel_tol=1e-5, abs_tol=1e-2):
            return "audit.json vouches for another cost than summary.json states. Run the audit again."
    return None


def _order(solve: Solve) -> tuple[Any, ...]:
    settings, value = solve.settings, solve.origin.get("value")
    return (
        ROLES.index(solve.role),
        not solve.is_standard,
        list(BUILT_IN).index(solve.variant) if solve.variant in BUILT_IN else len(BUILT_IN),
        solve.origin.get("sweep", ""),
        value if isinstance(value, int | float) else math.inf,
        solve.variant,
        settings.gas,
        (*WIND_LEVELS, *CHOICES["wind"]).index(settings.wind),
        settings.width,
        solve.method != "weight",
        solve.parameter,
    )
