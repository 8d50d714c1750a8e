"""Lines and pipes out of service, worked by hand."""

import numpy as np
import pytest
from model.reading import cost, near, row
from support import write_case

from interlink import load_case
from interlink.audit.replay import replay_result
from interlink.errors import InfeasibleError, InputError

SHED = "shed_cost: {power: 1000, gas: 100}"
GRID = {
    "buses": "bus | A | B",
    "power_demand": "period,B | 1,80 | 2,80 | 3,80",
    "sources": "source,carrier,place,supply_max,cost | S,power,A,200,10",
}
LINES = (
    "line,from_bus,to_bus,reactance_pu,limit_mw,phase_shift_deg | north,A,B,0.1,100,0 | south,A,B,{},100,{}"
)


def service(table, **states):
    rows = (",".join(map(str, cells)) for cells in zip(range(1, 99), *states.values(), strict=False))
    return {f"{table}-in_service": "|".join([",".join(["period", *states]), *rows])}


def gas(initial="", final="", linepack=2):
    """A is held at 50. A flow of 30 leaves 40 at B, and the pipe then holds 90."""
    return {
        "gas_nodes": "node,pressure_min,pressure_max | A,50,50 | B,40,60",
        "pipes": f"""pipe,from_node,to_node,weymouth,linepack,initial_linepack,final_linepack
            P,A,B,1,{linepack},{initial},{final}""",
        "wells": "well,node,supply_max,cost | W,A,100,1",
        "gas_demand": "period,B | 1,30 | 2,30 | 3,30",
    }


@pytest.mark.parametrize(
    ("reactance", "shift", "first"), [(0.1, 0, 40), (0, 0, 80), (0.1, np.degrees(0.02), 30)]
)
def test_a_line_that_is_out_ties_no_angles(solve, reactance, shift, first):
    states = service("lines", north=(1, 1, 0), south=(1, 0, 0))
    result = solve(SHED, lines=LINES.format(reactance, shift), **GRID, **states)
    assert row(result, "line south flow") == [first, 0, 0]
    assert (cost(result), result.shed) == (1600 + 80_000, {"forecast": {"power": near(80)}})


@pytest.mark.parametrize("options", [{}, {"gas": "paper"}, {"window": 2, "lookahead": 0}])
@pytest.mark.parametrize("states", [(0, 1, 1), (1, 0, 1), (1, 1, 0), (0, 0, 1), (0, 0, 0)])
@pytest.mark.parametrize(("initial", "linepack"), [(90, 2), ("", 0)])
def test_a_pipe_that_is_out_keeps_its_gas(solve, options, states, initial, linepack):
    result = solve(SHED, options, **gas(initial, linepack=linepack), **service("pipes", P=states))
    assert cost(result) == sum(30 if state else 3000 for state in states)
    assert row(result, "pipe P linepack") == [initial or 0] * 3


@pytest.mark.parametrize(("states", "final"), [((0, 1, 0), ""), ((0, 0, 0), ""), ((0, 0, 0), 97)])
def test_a_periodic_stock_lasts_through_an_outage(solve, states, final):
    result = solve(SHED, **gas(final=final), **service("pipes", P=states))
    stocks = result.table("pipe", "linepack")["P"]
    assert (cost(result), near(stocks.max())) == (
        sum(30 if state else 3000 for state in states),
        stocks.min(),
    )
    assert stocks.min() >= (final or 90) - 1e-6


def test_a_pipe_gives_up_its_stock_when_it_returns(solve):
    """From 100 to 90: 10 of the 35 come from the pipe, and the mean flow is 30."""
    tables = gas(100, 0) | {"gas_demand": "period,B | 1,0 | 2,35"}
    result = solve(SHED, **tables, **service("pipes", P=(0, 1)))
    assert (row(result, "pipe P linepack"), row(result, "pipe P inflow")) == ([100, 90], [0, 25])


def test_a_pipe_that_is_never_in_service_cannot_be_filled(solve):
    with pytest.raises(InfeasibleError, match="pipe P cannot"):
        solve(SHED, **gas(90, 95), **service("pipes", P=(0, 0, 0)))


@pytest.mark.parametrize(("without", "expected"), [("linepack", 5460), ("gas_network", 2490), ("grid", 5460)])
def test_variants(solve, without, expected):
    states = service("pipes", P=(1, 0, 1)) | service("lines", south=(0, 0, 0))
    result = solve(SHED, {"without": [without]}, lines=LINES.format(0.1, 0), **GRID, **gas(), **states)
    assert cost(result) == expected


def test_the_replay_shuts_the_pipe(solve):
    """B lives on its short pipe to C while P is out. That holds 20 a bar, so it falls by 10 / 20."""
    tables = {
        "gas_nodes": "node,pressure_min,pressure_max | A,30,70 | B,30,70 | C,30,70",
        "pipes": """pipe,from_node,to_node,weymouth,linepack,initial_linepack
            P,A,B,5,2,100 | Q,B,C,500,20,1000""",
        "wells": "well,node,supply_max,cost | W,A,100,1",
        "gas_demand": "period,B | 1,10 | 2,10 | 3,10",
    }
    for model in ("exact", "transient"):
        result = solve(SHED, {"gas": model}, **tables, **service("pipes", P=(0, 1, 1)))
        report = replay_result(result.case, result)
        at_b = report.pressures.query("node == 'B'").set_index("hour")["pressure"]
        assert (round(result.cost["forecast"], 2), list(report.nodes["node"])) == (30, ["A", "B", "C"])
        assert at_b[1.0] == pytest.approx(49.5, abs=1e-3)
    assert report.passed


@pytest.mark.parametrize("value", [0.5, 2, -1])
def test_only_0_and_1_are_states(tmp_path, value):
    lines = f"line,from_bus,to_bus,reactance_pu,in_service | north,A,B,0.1,{value}"
    folder = write_case(tmp_path, lines=lines, **GRID, **service("lines", north=(1, value, 0)))
    with pytest.raises(InputError) as caught:
        load_case(folder)
    assert ["must be 0 or 1" in fault for fault in caught.value.faults] == [True, True]
