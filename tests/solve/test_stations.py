"""Meshes in which valves and bypasses switch."""

from dataclasses import replace

import pytest
from solve.station_meshes import station_mesh
from support import reference_file, write_case

from interlink import SolveSettings, audit_result, load_case, solve_case
from interlink.solve.gas_flow.ties import tied
from interlink.solve.problem import Problem
from interlink.solve.route import ROUTES


@pytest.mark.parametrize("seed", [1, 2, 4, 9])
def test_a_mesh_built_round_a_schedule_gets_one_as_cheap(tmp_path, seed):
    case, known = station_mesh(seed, tmp_path)
    result = solve_case(case, solver="highs")
    assert audit_result(case, result).passed
    assert result.summary["lower_bound"] <= known * (1 + 1e-6)
    assert result.summary["objective"] <= 1.01 * known


@pytest.mark.parametrize(
    ("opened", "bypassed", "expected"), [(1, 1, ["AB", "AC"]), (1, 0, ["AB"]), (0, 1, []), (0, 0, [])]
)
def test_a_chain_of_open_switches_ties_a_pipe(tmp_path, opened, bypassed, expected):
    folder = write_case(
        tmp_path,
        gas_nodes="node,pressure_min,pressure_max|A,30,60|B,30,60|C,30,60|D,30,60",
        pipes="pipe,from_node,to_node,weymouth|AB,A,B,1|AC,A,C,1|CD,C,D,1",
        valves="valve,from_node,to_node|V,A,B",
        compressors="compressor,from_node,to_node,ratio_max,bypass|K,B,C,1.5,true",
        wells="well,node,supply_max,cost|S,A,100,1",
        gas_demand="period,D|1,10",
    )
    problem = Problem(load_case(folder), SolveSettings())
    columns = problem.compiled.columns([problem.block.valve_open["V", 1], problem.block.bypassed["K", 1]])
    held = problem.program.with_bounds(columns, [opened, bypassed], [opened, bypassed])
    assert list(problem.case.pipes.index[tied(held, problem.pipes)]) == expected


@pytest.mark.external
def test_the_reported_station_has_a_schedule():
    case = load_case(reference_file("faults/solver/station"))
    result = solve_case(case, solver="highs")
    assert audit_result(case, result).passed and result.summary["objective"] <= 25_571


@pytest.mark.external
def test_a_wide_gap_is_tightened_unasked():
    case = load_case(reference_file("faults/solver/wide_gap"))
    gaps = [
        solve_case(case, solver="highs", route=replace(ROUTES["network"], loose_gap=loose)).summary["gap"]
        for loose in (ROUTES["network"].loose_gap, 1.0)
    ]
    assert gaps[0] < 0.75 * gaps[1]
