"""The settings of one solve. The command line, the workflow and the Python API all use them."""

import math
from dataclasses import asdict, dataclass, fields, replace
from numbers import Real
from typing import Any, Self

from interlink.errors import InputError

FEATURES = ("hes", "chp", "linepack")
NETWORKS = ("gas_network", "grid")  # without one, all its places are a single place
_OMISSIBLE = FEATURES + NETWORKS
WIND_LEVELS = ("lower", "forecast", "upper")
METHODS = ("level", "interval", "stochastic", "robust")
SMALL_NETWORK = 40  # pipes × periods up to which the exact gas model is solved globally
LARGE_NETWORK = 500  # and above which linepack, which chains them all together, makes each LP slow
CHOICES = {
    "wind": ("forecast", "lower", "upper", "interval", "stochastic", "robust"),
    "gas": ("exact", "paper", "transient"),
    "solver": ("auto", "highs", "gurobi"),
    "heuristics": ("auto", "on", "off"),
}
_RANGES = {
    "width": (0, 1),
    "weight": (0, 1),
    "max_deviation": (0, math.inf),
    "gap": (0, 1),
    "prove": (0, 1),
    "time_limit": (0, math.inf),
    "cvar_weight": (0, 1),
    "cvar_level": (0, 0.999),
    "window": (1e-4, math.inf),
    "lookahead": (0, math.inf),
    "threads": (1, 1024),
    "tighten": (0, 100),
    "paper_grid": (2, 100),
    "seed": (0, 2_000_000_000),
    "budget": (0, math.inf),
}
_WHOLE = ("threads", "tighten", "paper_grid", "seed", "budget")
_OPTIONAL = ("window", "max_deviation", "gap", "prove", "time_limit", "budget")


@dataclass(frozen=True)
class _Settings:
    wind: str = "forecast"
    width: float = 0.2
    weight: float = 1.0
    max_deviation: float | None = None
    without: tuple[str, ...] = ()
    gas: str = "exact"
    solver: str = "auto"
    gap: float | None = None
    time_limit: float | None = None
    threads: int = 1
    tighten: int = 0
    paper_grid: int = 10
    seed: int = 0
    heuristics: str = "auto"
    prove: float | None = None
    cvar_weight: float = 0.0
    cvar_level: float = 0.9
    window: float | None = None
    lookahead: float = 0.0
    secure: bool = False
    budget: int | None = None

    def __post_init__(self) -> None:
        given = self.without.split(",") if isinstance(self.without, str) else self.without
        names = {name.strip() for name in given} - {""}
        faults = [
            f"without: {name!r} is not one of {', '.join(_OMISSIBLE)}"
            for name in sorted(names - set(_OMISSIBLE))
        ]
        faults += self._value_faults()
        if faults:
            raise InputError(faults)
        object.__setattr__(self, "without", tuple(name for name in _OMISSIBLE if name in names))

    def _value_faults(self) -> list[str]:
        faults = [
            f"{name}: {getattr(self, name)!r} is not one of {', '.join(choices)}"
            for name, choices in CHOICES.items()
            if getattr(self, name) not in choices
        ]
        for name, (low, high) in _RANGES.items():
            value = getattr(self, name)
            if value is None and name in _OPTIONAL:
                continue
            number = isinstance(value, int if name in _WHOLE else Real)
            if not (number and math.isfinite(value) and low <= value <= high):
                kind = "a whole number" if name in _WHOLE else "a number"
                span = f"of at least {low}" if high == math.inf else f"from {low} to {high}"
                faults.append(f"{name}: {value!r} is not {kind} {span}")
        if not isinstance(self.secure, bool):
            faults.append(f"secure: {self.secure!r} is not true or false")
        if self.max_deviation is not None and self.wind != "interval":
            faults.append("max_deviation: a deviation limit needs the method 'interval'")
        if self.cvar_weight and self.wind != "stochastic":
            faults.append("cvar_weight: a weight on the tail needs the method 'stochastic'")
        if self.window is not None and self.wind not in (*WIND_LEVELS, "interval"):
            faults.append("window: a run in windows needs one wind level, or an interval")
        if self.window is not None and self.wind == "interval" and not self._is_weighted_sum():
            faults.append(
                "window: max_deviation and a weight below 0.5 cap the wind over the whole horizon, which "
                "windows cannot do"
            )
        if self.budget is not None and self.wind != "robust":
            faults.append("budget: a budget of deviations needs the method 'robust'")
        if self.window is not None and self.gas == "transient":
            faults.append(
                "window: windows do not hand on the state within the pipes, which 'transient' needs"
            )
        if self.lookahead and self.window is None:
            faults.append("lookahead: a look-ahead needs a window")
        return faults

    def _is_weighted_sum(self) -> bool:
        return self.max_deviation is None and not (isinstance(self.weight, Real) and self.weight < 0.5)

    @property
    def method(self) -> str:
        """The name of the module in `solve.methods` that these settings ask for."""
        if self.window is not None:
            return "rolling"
        return "level" if self.wind in WIND_LEVELS else self.wind

    @property
    def weymouth(self) -> bool:
        """Whether the schedule obeys the Weymouth equation in every period."""
        return self.gas != "paper"

    def gap_for(self, pipe_periods: int) -> float:
        """The gap in force. The default is wider where the gas equation keeps the bound far off anyway."""
        local = self.weymouth and pipe_periods > SMALL_NETWORK
        gap = (5e-4 if local else 1e-4) if self.gap is None else self.gap
        if self.prove is None:
            return gap
        if local and pipe_periods <= LARGE_NETWORK:  # most of the gap to prove goes to the gas equation
            return min(gap, self.prove / 4)
        return self.prove if self.gap is None else min(gap, self.prove)

    def for_dispatch(self) -> Self:
        """The settings under which a plan that these have found is dispatched in one more outcome."""
        own = (
            "wind",
            "weight",
            "max_deviation",
            "cvar_weight",
            "window",
            "lookahead",
            "tighten",
            "prove",
            "budget",
        )
        defaults: dict[str, Any] = {field.name: field.default for field in fields(self) if field.name in own}
        return replace(self, **defaults)

    def as_dict(self) -> dict[str, Any]:
        """The form stored in `summary.json`."""
        return {**asdict(self), "without": list(self.without)}


class SolveSettings(_Settings):
    """What to solve and how hard to try: the flags of `interlink solve`, with `_` for `-`.

    Bad values raise `InputError`.

    Args:
        method: One of `METHODS`.
        wind: The level of the method `level`, or the name of another method.
        width: Wind's band, as a share of the forecast.
        weight, max_deviation: An interval's weight on the average cost, or else its limit on the deviation.
        cvar_weight, cvar_level: A stochastic solve's weight on the tail, and where that begins.
        budget: The most values that differ from the forecast in a robust solve.
        secure: Whether the grid must survive the loss of any one line.
        without: What to leave out, as a list or with commas.
        gas, paper_grid: The gas model, and the pressures per node of `paper`.
        window, lookahead: The hours that each window keeps, and that it schedules beyond them.
        gap, prove, tighten: Where a search stops, the gap to prove, and rounds of bound tightening.
        solver, heuristics, seed, threads, time_limit: The solver, and how it runs. The limit is in seconds.
    """

    def __init__(self, *values: Any, method: str | None = None, **named: Any) -> None:
        if method is not None:
            wind = named.get("wind", "forecast")
            if method not in METHODS:
                raise InputError(f"method: {method!r} is not one of {', '.join(METHODS)}")
            if wind not in (WIND_LEVELS if method == "level" else ("forecast", method)):
                raise InputError(f"method: {method!r} does not go with wind {wind!r}. Give one of the two.")
            named["wind"] = wind if method == "level" else method
        super().__init__(*values, **named)


def variant_name(without: tuple[str, ...] | list[str]) -> str:
    """`full`, or a name for what a variant is `without`: `no_hes`, `no_hes_chp_linepack`."""
    names = [name for name in _OMISSIBLE if name in without]
    return "_".join(["no", *names]) if names else "full"
