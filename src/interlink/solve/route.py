"""The route of a solve: which stages it runs, by which LP method, and the figures that tune them.

This is the only place where the size of a case decides anything. `benchmarks/stages_off.py` shows what each
stage gains, and docs/method.md what it does. The step sizes of a numerical method stand beside that method.
"""

from dataclasses import asdict, dataclass, replace
from typing import Any

from interlink.case import Case
from interlink.settings import LARGE_NETWORK, SMALL_NETWORK, SolveSettings
from interlink.solve.program import Program

_HUGE_FLEET = 5000  # units × periods, from which the LP relaxation alone may outlast a time limit
_LARGE_GRID = 15_000  # lines × periods, from which the interior-point method beats the simplex
_MANY_UNITS = 200  # from which prices alone settle nearly all of them


@dataclass(frozen=True)
class Route:
    """How one solve goes. `route_for` chooses it, and `solve_case(..., route=...)` forces another."""

    name: str
    stages: tuple[str, ...]
    early: tuple[str, ...] = ()  # stages that come first, for a free commitment of one outcome
    milp: tuple[str, ...] = ("rounding", "near", "cuts", "dive", "brief", "lean", "full")
    interior: bool = False  # start LPs that carry the whole network by the interior-point method
    warm_rows: int = 300  # new outage rows, beyond which that method beats going on from the last basis
    levels_first: bool = False  # an interval solves each of its two ends before it searches both together
    break_ties: bool = True  # of plans with the same worst case, an interval looks for the best average

    # Shares of the time that is left.
    side_share: float = 0.3  # for a step that only prepares or tries
    main_share: float = 0.7  # for a search whose answer must still be settled
    # A share of the time that the search took.
    finish_share: float = 0.25
    finish_seconds: float = 10.0  # at least, so that small cases come out the same on every run
    steady_steps: int = 12  # a steadier flow that is not exact by then is given up

    # Shares of the gap.
    dispatch_gap: float = 0.05  # what a dispatch of a given plan aims for, while that takes few nodes
    room: float = 0.02  # what a search on the summed network leaves for the pipes to add, at least
    slight: float = 0.25  # a loss that is not worth another search
    least_gain: float = 0.05  # of the gap that is left: what a round must close to be worth another

    # Gaps.
    wide_gap: float = 0.01  # from which rounding is tried, and beyond which a first try is called dear
    switch_gap: float = 0.02  # that will do on tangents, which err by more where valves or bypasses switch
    average_gap: float = 0.001  # of the search for the switches of the average period
    loose_gap: float = 0.05  # beyond which a round of tightening is run unasked
    doubtful_gap: float = 0.1  # that hints at a poor local optimum

    # Mixed-integer programs.
    large_rows: int = 5000  # beyond which a node is dear
    few_binaries: int = 300
    few_nodes: int = 30
    near_nodes: int = 30  # for the search that follows a dive on a gas network
    lean_nodes: int = 500
    reach: int = 2  # periods on either side of a fraction or a switch that are in doubt too
    price_rounds: int = 12  # in which the units of a huge fleet plan alone
    bound_work: int = 2_000_000  # nodes × binaries² for a bound: with more binaries a node proves less

    # A dive.
    dear_rounding: float = 3e-4  # a rise in cost at which a binary's other value is tried too
    hopeless_rounding: float = 0.05  # at which a value is given up, which spares a proof of infeasibility
    one_by_one: int = 30  # fractions. Of any more, `rounded_share` is rounded at once
    rounded_share: float = 0.25

    # Gas networks.
    rounds: int = 4  # of a loop that has no other end
    windows: tuple[int, ...] = (1, 1, 2)  # periods in each round of narrowing the flows
    by_windows: bool = False  # tighten by windows alone, where an LP for each pipe would take hours
    free_moves: bool = True  # with `interior`, a step from the last basis puts no price on moving the flows
    lift: float = 0.4  # of the lowest upper pressure limit: where a restart holds the pressures
    covered: float = 0.99  # of the gap, by the pipes that are tightened. The rest pay only over many rounds
    least_narrowing: float = 0.02  # the share of a range that an LP must be able to remove
    branch_nodes: int = 80
    settle_every: int = 8  # nodes, since finding an exact flow takes longer than bounding a node

    # A run in windows.
    window_gap: float = 0.005  # that will do by default, if the usual one takes more than a few nodes
    foresight: int = 24  # the least number of periods that a window sees beyond those that it keeps
    surprise: float = 0.01  # of the whole horizon's cost: by how much a window may be dearer than foreseen
    relaxed_columns: int = 60_000  # of one LP: a longer horizon is guided in longer periods

    # The robust method.
    most_outcomes: int = 50  # that one plan is searched for
    corner_work: int = 40_000_000  # LPs × their columns and rows, to prove an outcome the worst

    def without(self, *stages: str) -> "Route":
        """With some `stages` switched off."""
        return replace(self, stages=tuple(name for name in self.stages if name not in stages))

    def without_proof(self) -> "Route":
        """For a search whose lower bound nobody reads."""
        return self.without("narrow", "by_period", "planes", "envelope", "tighten", "branch")

    def is_large(self, program: Program) -> bool:
        """Whether `program` has so many rows that each LP is slow."""
        return len(program.rows) > self.large_rows

    def has_dear_nodes(self, program: Program) -> bool:
        """Whether `program` is large and has many binaries, so that a good start matters most."""
        return self.is_large(program) and len(program.binaries) > self.few_binaries

    def milp_stages(self, program: Program, gap: float) -> tuple[str, ...]:
        """Those that pay on `program` at a `gap`. Rounding needs few binaries and a wide gap."""
        rounds = len(program.binaries) <= self.few_binaries and gap >= self.wide_gap
        skipped = set() if rounds else {"rounding"}
        if not self.has_dear_nodes(program):
            skipped.add("cuts")
        return tuple(name for name in self.milp if name not in skipped)

    def as_dict(self) -> dict[str, Any]:
        """The form stored in `summary.json`."""
        return {name: list(v) if isinstance(v, tuple) else v for name, v in asdict(self).items()}


ROUTES = {
    route.name: route
    for route in (
        Route("no_network", ("milp",)),
        Route("large_grid", ("milp",), interior=True),
        Route(
            "small_network",
            ("tangents", "narrow", "planes", "envelope", "restart", "rescue", "tighten", "branch"),
        ),
        Route("network", ("tangents", "narrow", "planes", "restart", "rescue", "tighten")),
        Route(
            "large_network",
            (
                "average",
                "summed",
                "dive",
                "tangents",
                "narrow",
                "by_period",
                "planes",
                "restart",
                "rescue",
                "tighten",
            ),
            interior=True,
            break_ties=False,
            dispatch_gap=1.0,
            by_windows=True,
        ),
    )
}
# With few pipes, a period is too small to be worth a proof of its own, and a node is cheap.
ROUTES["long_horizon"] = replace(
    ROUTES["large_network"].without("by_period"), name="long_horizon", near_nodes=200
)


def route_for(case: Case, settings: SolveSettings) -> Route:
    """The route under `settings` for a `case` with its variant applied. Sizes are those of one outcome."""
    size = len(case.pipes) * len(case.periods) if settings.weymouth else 0
    if size > LARGE_NETWORK:
        route = ROUTES["large_network" if len(case.pipes) * 24 > LARGE_NETWORK else "long_horizon"]
    else:
        name = "network" if size > SMALL_NETWORK else "small_network" if size else "no_network"
        if not size and len(case.lines) * len(case.periods) > _LARGE_GRID:
            name = "large_grid"
        # Tightening and the other gas models are far cheaper one outcome at a time.
        apart = settings.gas != "exact" or settings.tighten > 0 or settings.prove is not None
        route = replace(ROUTES[name], levels_first=apart)
    if settings.heuristics == "on" or (settings.heuristics == "auto" and settings.gas == "paper"):
        route = replace(route.without("average", "summed", "dive"), milp=("full",))
    fleet = (~case.units["must_run"]).sum()
    if fleet * len(case.periods) > _HUGE_FLEET:
        if fleet >= _MANY_UNITS and settings.heuristics != "on":
            return replace(route, early=("merit_order", "unit_prices"))
        if settings.time_limit is not None:
            return replace(route, early=("merit_order",))
    return route
