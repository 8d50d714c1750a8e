"""Entries and compressors that hold their pressure, worked by hand on pipes so wide that they are tanks."""

import pytest
from replay.test_replay import scheduled
from support import write_case

from interlink import InputError, load_case, replay_result

COMPRESSORS = "compressor,from_node,to_node,ratio_max,holds_pressure"


def course(report, node):
    return report.pressures.query("node == @node")["pressure"].to_numpy()


def test_an_entry_holds_the_pressure_that_lets_in_the_scheduled_gas(tmp_path):
    """20 and then 10 more in a tank of 10 per bar make 52 and 53 bar, whatever pressure is stated."""
    pressure, flows = {"A": [55, 55], "B": [55, 55]}, {"P": ([20, 10], 0)}
    case, result = scheduled(tmp_path, pressure, flows, "P,A,B,1000,10,500")
    assert course(replay_result(case, result), "A").min() < 50.5
    case.gas_nodes.loc["A", "holds_pressure"] = True
    report = replay_result(case, result)
    first, second = course(report, "A").reshape(2, -1)
    assert first == pytest.approx(52, abs=1e-3) and second == pytest.approx(53, abs=1e-3)
    assert report.accuracy["forecast"].mass_error < 1e-9


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize(("ratio", "outside"), [(1.5, 0), (1.25, (54 - 1.25 * 38) / 200)])
def test_a_compressor_holds_its_outlet_within_its_ratios(tmp_path, count, ratio, outside):
    """Moving 20 takes a tank of 10 per bar from 40 to 38, and one of 5 per bar from 50 to 54."""
    case, result = scheduled(
        tmp_path,
        {"A": [38], "B": [38], "C": [54], "D": [54]},
        {"P": (0, 20), "Q": (20, 0)},
        "P,A,B,1000,10,400|Q,C,D,1000,5,250",
        compressors="|".join([COMPRESSORS, *(f"K{k},B,C,{ratio},true" for k in range(count))]),
    )
    report = replay_result(case, result)
    assert course(report, "C") == pytest.approx(54, abs=1e-3)
    assert course(report, "A")[-1] == pytest.approx(38, abs=1e-3)
    assert report.outside == pytest.approx(outside, abs=2e-3) and report.passed == (not outside)
    assert ("At C the limit is" in report.describe()) == bool(outside)


def test_a_node_without_a_supply_cannot_hold_its_pressure(tmp_path):
    folder = write_case(
        tmp_path,
        gas_nodes="node,pressure_min,pressure_max,holds_pressure|A,30,60,true|B,30,60,true|C,30,60,true",
        pipes="pipe,from_node,to_node,weymouth|P,A,C,1|Q,B,C,1",
        wells="well,node,supply_max,cost|S,A,100,1",
        gas_demand="period,B,C|1,-5,10",
    )
    with pytest.raises(InputError, match=r"gas_nodes.csv.*\(C\).*holds_pressure.*no gas enters") as error:
        load_case(folder)
    assert "(A)" not in str(error.value) and "(B)" not in str(error.value)
