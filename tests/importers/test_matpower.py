import math

import pytest
from importers.samples import branch, bus, gen, matpower


def cost_with_transfer(mw):
    return 10 * mw + 30 * (100 - mw)


@pytest.mark.parametrize(
    ("branches", "transfer"),
    [
        ([branch(rating=0)], 100),
        ([branch(rating="Inf")], 100),
        ([branch(rating=40)], 40),
        ([branch(2, 1, rating=40)], 40),
        ([branch(rating=40, angles="")], 40),
        ([branch(angles="0 0")], 100),
        # The transformer's 0.1 × 2 takes half of what the line does.
        ([branch(rating=40), branch(tap=2)], 60),
        # The shifter carries 100·radians(1)/0.1 less than the line.
        ([branch(rating=40), branch(shift=1)], 80 - 1000 * math.radians(1)),
        ([branch(rating=40), branch(2, 1, shift=1)], 80 + 1000 * math.radians(1)),
        ([branch(rating=40), branch(x=-0.2)], 20),
    ],
)
def test_branches(imported, branches, transfer):
    found = imported("matpower", matpower(branch=branches))
    assert found.cost() == pytest.approx(cost_with_transfer(transfer))
    assert found.warnings == []


def test_angle_limits_become_flow_limits(imported):
    found = imported("matpower", matpower(branch=[branch(rating=90, angles="-2 2")]))
    assert found.cost() == pytest.approx(cost_with_transfer(1000 * math.radians(2)))
    assert found.warned("branch 1", "set limit_mw")


DEGREE = 1000 * math.radians(1)  # MW over a reactance of 0.1


@pytest.mark.parametrize(
    ("line", "transfer"),
    [
        (branch(angles="-360 2"), 2 * DEGREE),
        (branch(angles="-2 360"), 100),
        (branch(2, 1, angles="-360 2"), 100),
        (branch(2, 1, angles="-2 360"), 2 * DEGREE),
        (branch(2, 1, angles="-3 1"), 3 * DEGREE),
        (branch(2, 1, rating=70, angles="-360 1"), 70),
        (branch(angles="-3 0"), 0),
        (branch(shift=-1, angles="-9 2"), 3 * DEGREE),
        # Behind a negative reactance, power flows towards the higher angle.
        (branch(x=-0.1, angles="-3 1"), 3 * DEGREE),
        # These force a flow: at least 1°, the last two against the prices.
        (branch(angles="1 3"), 3 * DEGREE),
        (branch(angles="-3 -1"), -DEGREE),
        (branch(2, 1, shift=-4, angles="-3 3"), -DEGREE),
    ],
)
def test_each_direction_has_its_own_angle_limit(imported, line, transfer):
    text = matpower(bus=[bus(1, 30, kind=3), bus(2, 100)], branch=[line])
    assert imported("matpower", text).cost() == pytest.approx(300 + cost_with_transfer(transfer))


def test_a_forced_flow_keeps_the_angles_of_a_loop(imported):
    """The two branches are alike, so each carries the 40 MW that the second allows."""
    found = imported("matpower", matpower(branch=[branch(angles="1 9"), branch(rating=40)]))
    assert found.cost() == pytest.approx(cost_with_transfer(80))
    assert found.warned("branch 1", "force a least flow")


def test_a_branch_without_reactance_takes_all_the_flow(imported):
    found = imported("matpower", matpower(branch=[branch(x=0, rating=40, angles="-2 2"), branch()]))
    assert found.cost() == pytest.approx(cost_with_transfer(40))
    assert found.warnings == []


def test_a_bus_of_type_0_is_an_ordinary_one(imported):
    found = imported("matpower", matpower(bus=[bus(1, kind=3), bus(2, 100, kind=0)]))
    assert found.cost() == pytest.approx(1000)
    assert found.warned("bus 2", "type 0")


def dc_line(start=1, end=2, limits="0 80", losses="0 0", status=1):
    return f"{start} {end} {status} 0 0 0 0 1 1 {limits} 0 0 0 0 {losses}"


@pytest.mark.parametrize(
    ("line", "cost", "warning"),
    [
        (dc_line(), cost_with_transfer(80), None),
        (dc_line(2, 1), 3000, None),
        (dc_line(2, 1, "-60 80"), cost_with_transfer(60), None),
        (dc_line(2, 1, "5 80"), 30 * 105, None),
        (dc_line(limits="-Inf Inf"), 1000, None),
        (dc_line(losses="2 0.1"), 10 * 80 + 30 * (100 - 70), "LOSS0"),
        (dc_line(2, 1, "-60 0", "0 0.2"), 10 * 75 + 30 * 40, "reverse flow loses"),
        (dc_line(status=0), 3000, "out of service"),
    ],
)
def test_dc_lines(imported, line, cost, warning):
    buses = [bus(1, 5, kind=3), bus(2, 100, kind=3)]
    found = imported("matpower", matpower(bus=buses, branch=[], dcline=[line]))
    assert found.cost() == pytest.approx(cost + (0 if "5 80" in line else 50))
    assert found.warned("dcline 1", warning) if warning else not found.warnings


def test_an_unlimited_generator_covers_a_dc_lines_losses(imported):
    line = dc_line(limits="0 Inf", losses="0 0.2")
    text = matpower(gen=[gen(1, "Inf")], gencost=["2 0 0 2 10 0"], branch=[], dcline=[line])
    assert imported("matpower", text).cost() == pytest.approx(1250)


def test_long_bus_numbers_keep_their_digits(imported):
    one, two = 10**17 + 1, 10**17 + 2
    tables = {"bus": [bus(one), bus(two, 50)], "gen": [gen(one), gen(two)], "branch": [branch(one, two)]}
    case = imported("matpower", matpower("mpc.bus(:, 3) = 2 * mpc.bus(:, 3);", **tables)).case
    assert case.power_demand.loc[1].to_dict() == {str(one): 0, str(two): 100}


def test_shunts_add_to_demand_and_negative_loads_feed_in(imported):
    found = imported("matpower", matpower(bus=[bus(1, -30, kind=3), bus(2, 100, shunt=5)]))
    assert found.cost() == pytest.approx(750)


def test_what_is_out_of_service_or_isolated_is_named(imported):
    text = matpower(
        bus=[bus(1, kind=3), bus(2, 100), bus(77, 50, kind=4)],
        gen=[gen(1, status=0), gen(77), gen(1), gen(2), gen(2, status=-1)],
        gencost=[f"2 0 0 2 {price} 0" for price in (1, 2, 10, 30, 3)],
        branch=[branch(status=0), branch(2, 77), branch(rating=40), branch(2, 2)],
    )
    found = imported("matpower", text)
    assert found.cost() == pytest.approx(cost_with_transfer(40))
    assert list(found.case.units.index) == ["G3", "G4"]
    assert found.warnings == [
        "bus 77: isolated (type 4), left out with its demand",
        "branch 1: out of service, left out",
        "branch 2: at an isolated bus, left out",
        "branch 4: joins a bus to itself, left out",
        "gen 1, 5: out of service, left out",
        "gen 2: at an isolated bus, left out",
    ]


def test_long_runs_of_names_are_shortened(imported):
    found = imported("matpower", matpower(branch=[*[branch(status=0)] * 9, branch(), branch(status=0)]))
    assert found.warnings == ["branch 1 to 9, 11: out of service, left out"]


def test_units_are_held_on_and_pay_no_start(imported):
    text = matpower(gen=[gen(1), gen(2, p_min=20)], gencost=["2 900 90 2 10 0", "2 900 90 2 30 7"])
    assert imported("matpower", text).cost() == pytest.approx(cost_with_transfer(80) + 7)


@pytest.mark.parametrize(("p_max", "bid", "bought"), [(0, 20, 50), (0, 5, 0), (-10, 5, 10)])
def test_a_dispatchable_load_buys_below_its_bid(imported, p_max, bid, bought):
    costs = ["2 0 0 2 10 0 0 0", f"1 0 0 2 -50 {-50 * bid} 0 0"]
    text = matpower(gen=[gen(1), gen(2, p_max, -50)], gencost=costs)
    assert imported("matpower", text).cost() == pytest.approx(1000 + bought * (10 - bid))


@pytest.mark.parametrize(
    ("first", "p_max", "cost", "warning"),
    [
        # 0.4·P + 10 = 30 at 50 MW.
        ("2 0 0 3 0.2 10 5", 200, 500 + 500 + 5 + 1500, None),
        ("2 0 0 5 0 0 0.2 10 5", 200, 2505, None),
        ("2 0 0 3 0.2 10 5", 99999, 2505, "coarse at outputs far above"),
        ("2 0 0 3 0.2 10 5", "Inf", 2505, "infinite PMIN or PMAX"),
        ("2 0 0 3 0.2 10 5", 1e9, 2505, "PMAX beyond all demand"),
        # 0.012·P² = 30 at 50 MW.
        ("2 0 0 4 0.004 0 0 0", 200, 500 + 1500, "written as points"),
        ("2 0 0 1 42", 200, 42, None),
        ("2 0 0 2 10 0 99", 200, 1000, "beyond those that NCOST counts"),
        ("1 0 0 3 0 0 60 600 200 6200", 200, 600 + 1200, None),
        # The end segments run on: 10 a MWh up to 40 MW, then 20.
        ("1 0 0 3 20 200 40 400 50 600", 200, 400 + 1200, None),
        ("1 0 0 3 0 0 60 600 200 6200", 50, 500 + 1500, None),
        # The chord from 0 to 200 MW costs 10 a MWh.
        ("1 0 0 3 0 0 100 1500 200 2000", 200, 1000, "not convex"),
        ("2 0 0 3 -0.05 20 0", 200, 1000, "not convex"),
    ],
)
def test_costs(imported, first, p_max, cost, warning):
    found = imported("matpower", matpower(gen=[gen(1, p_max), gen(2)], gencost=[first, "2 0 0 2 30 0"]))
    assert found.cost() == pytest.approx(cost, rel=1e-4)
    assert warning in "".join(found.warnings) if warning else not found.warnings


def test_a_synchronous_condenser(imported):
    text = matpower(gen=[gen(1), gen(2, 0)], gencost=["2 0 0 3 0.1 0 0", "1 0 0 2 0 4 0 4"])
    assert imported("matpower", text).cost() == pytest.approx(1004, rel=1e-4)


def test_what_a_case_cannot_hold_is_named(imported):
    text = matpower(
        bus=[bus(1, kind=3), bus(2, 100, kind=3)],
        gencost=["2 0 0 2 10 0", "2 0 0 2 30 0", "2 0 0 2 1 0", "2 0 0 2 1 0"],
        dclinecost=["2 0 0 2 1 0"],
        after="mpc.bus_name = {'North'; 'South'};\nmpc.reserves.req = 25;\nmpc.A = sparse(1, 4);",
    )
    found = imported("matpower", text)
    assert found.cost() == pytest.approx(1000)
    assert found.warned("gencost 3, 4", "reactive")
    assert found.warned("bus 2", "further reference bus")
    assert found.warned("field mpc.dclinecost, mpc.bus_name, mpc.reserves.req, mpc.A", "left out")


def test_a_power_flow_case_has_no_costs(imported):
    found = imported("matpower", matpower(gencost=[]))
    assert found.cost() == 0
    assert found.warned("field mpc.gencost", "absent")


def test_islands_with_a_reference_each(imported):
    found = imported("matpower", matpower(bus=[bus(1, 20, kind=3), bus(2, 100, kind=3)], branch=[]))
    assert found.cost() == pytest.approx(3200)
    assert found.warnings == []


def test_a_version_1_file_has_results_where_version_2_has_angle_limits(imported):
    text = matpower(branch=[branch(angles="1 -1 0 0")]).replace("mpc.version = '2';", "").replace("mpc.", "")
    text = text.replace("function mpc", "function [baseMVA, bus, gen, branch, areas, gencost]")
    assert imported("matpower", text).cost() == pytest.approx(1000)


@pytest.mark.parametrize(
    ("version", "gen_columns", "transfer"),
    [("mpc.version = '1';", 10, 100), ("", 10, 100), ("", 21, 2 * DEGREE)],
)
def test_the_version_is_stated_or_follows_from_the_generators(imported, version, gen_columns, transfer):
    machines = [gen(at) + " 0" * (gen_columns - 10) for at in (1, 2)]
    text = matpower(gen=machines, branch=[branch(angles="-2 2 0 0")]).replace("mpc.version = '2';", version)
    found = imported("matpower", text)
    assert found.cost() == pytest.approx(cost_with_transfer(transfer))
    assert found.warned("field mpc.version", "version 1") == (not version and gen_columns == 10)


def test_a_feeder_given_in_ohms_and_kilowatts(imported):
    after = """
        [PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
            VA, BASE_KV] = idx_bus;
        [~, ~, R, X] = idx_brch;
        ohms = (mpc.bus(1, BASE_KV) * 1e3)^2 / (mpc.baseMVA * 1e6);
        mpc.branch(:, [R X]) = mpc.branch(:, [R X]) / ohms;
        mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;
        mpc.bus(:, PD) = mpc.bus(:, PD) * cos(acos(0.8));
    """
    case = imported("matpower", matpower(after, branch=[branch(x=52.9)])).case
    assert case.lines.reactance_pu["L1"] == pytest.approx(0.1)
    assert case.power_demand.loc[1, "2"] == pytest.approx(0.08)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "mpc.bus is missing"),
        (matpower(gen=[]), "mpc.gen is missing"),
        (matpower().replace("'2'", "'3'"), "line 2: mpc.version must be one of"),
        (matpower().replace("= 100", "= 0"), "line 3: mpc.baseMVA must be one number above 0"),
        (matpower(bus=[bus(1), bus(2), bus(2)]), "line 7, mpc.bus row 3: bus 2 appears twice"),
        (matpower(bus=[bus(1), bus(2.5)]), "positive whole number"),
        (matpower(bus=[bus(1), bus(2, kind=7)]), "BUS_TYPE is 7"),
        (matpower(bus=[bus(1, kind=4), bus(2, kind=4)]), "only isolated buses"),
        (matpower(bus=[bus(1), bus(2, "NaN")]), "line 6, mpc.bus row 2: PD (column 3) is nan"),
        (matpower(bus=[bus(1), bus(2, "'x'")]), "PD (column 3) is 'x'"),
        (matpower(bus=[bus(1), bus(2), "3 1 0"]), "line 7: this row of mpc.bus has 3 values"),
        (matpower(gen=["1 2 3", "1 2 3"]), "mpc.gen has 3 columns"),
        (matpower(gen=[gen(1), gen(9)]), "line 10, mpc.gen row 2: there is no bus 9"),
        (matpower(gen=[gen(1, 10, 20), gen(2)]), "between PMIN 20 and PMAX 10"),
        (matpower(branch=[branch(x=0, angles="1 2")]), "line 13, mpc.branch row 1: no flow meets ANGMIN"),
        (matpower(branch=[branch(rating=9, angles="1 2")]), "no flow meets ANGMIN"),
        (
            matpower(branch=[branch(x=1e9, tap=1e9)]),
            "line 13, mpc.branch row 1: gives a case that is not valid",
        ),
        (matpower(dcline=[dc_line(limits="9 1")]), "mpc.dcline row 1: no flow lies between"),
        (matpower(dcline=[dc_line(losses="0 5")]), "LOSS1 is 5"),
        (matpower(branch=[branch(rating=-1)]), "RATE_A is -1"),
        (matpower(branch=[branch(angles="30 -30")]), "ANGMIN is above ANGMAX"),
        (matpower(gencost=["2 0 0 2 1 0"]), "one for each of the 2 generators"),
        (matpower(gencost=["3 0 0 2 1 0"] * 2), "MODEL is 3"),
        (matpower(gencost=["2 0 0 3 1 0"] * 2), "NCOST is 3"),
        (matpower(gencost=["1 0 0 2 9 0 1 5"] * 2), "rising output"),
        (matpower("mpc = scale_load(2, mpc);"), "line 19: mpc is built by code that is not read"),
        (matpower("mpc.bus(:, 3) = rand(2, 1);"), "line 19: rand is not a variable"),
    ],
    ids=lambda value: value[-30:],
)
def test_bad_files(refusal, text, message):
    assert message in refusal("matpower", text)


def test_all_faults_come_at_once_up_to_a_limit(refusal):
    assert len(refusal("matpower", matpower(branch=[branch(rating=-1)] * 3)).splitlines()) == 3
    assert refusal("matpower", matpower(branch=[branch(rating=-1)] * 99)).endswith("stopped after 50 faults")


def test_the_emergency_limit_is_rate_c_or_else_rate_b(imported):
    rows = [branch(rating=40, b_c=ratings) for ratings in ("45 50", "45 0", "0 0", "NaN -1")]
    case = imported("matpower", matpower(branch=rows)).case
    assert case.values("lines", "emergency_limit_mw").tolist() == [[50, 45, 40, 40]]
