import math

import pytest
from importers.samples import compressor, junction, matgas, pipe

from interlink.errors import InfeasibleError

CAPACITY = 250 * math.pi / 4
SI = "mgc.units = 'si';\nmgc.sound_speed = 400\n"


def cost_with_transfer(flow):
    """Without a pressure drop, the permitted Weymouth residual still lets a little gas pass."""
    return pytest.approx(flow + 3 * (200 - flow), abs=0.002 if flow else 0.05)


def test_a_pipe_carries_what_its_geometry_allows(imported):
    found = imported("matgas", matgas())
    result = found.solve()
    assert result.cost["forecast"] == cost_with_transfer(CAPACITY)
    assert result.table("pipe", "inflow").loc[1, "1"] == pytest.approx(3600 * CAPACITY, rel=1e-5)
    assert list(result.table("gas_node", "pressure").loc[1]) == pytest.approx([50, 30])
    assert (found.case.gas_unit, found.case.pressure_unit, found.warnings) == ("kg", "bar", [])


def test_a_slack_junction_is_held_at_its_nominal_pressure(imported):
    text = matgas(junction=[junction(1, nominal=34, slack=1), junction(2)])
    assert imported("matgas", text).cost() == cost_with_transfer(CAPACITY * 16 / 40)  # 34² − 30² = 16²


def test_a_pipes_pressure_limits_narrow_its_junctions(imported):
    found = imported("matgas", matgas(pipe=[pipe(limits="0 34e5")]))
    assert found.cost() == cost_with_transfer(CAPACITY * 16 / 40)
    assert found.warned("junction 1, 2", "narrowed")


def test_limits_that_leave_no_pressure_are_named(imported):
    assert imported("matgas", matgas(pipe=[pipe(limits="0 10e5")])).warned("pipe 1", "no pressure at all")


def test_the_speed_of_sound_follows_from_the_gas(imported):
    gas = "mgc.units = 'si'; mgc.R = 8; mgc.temperature = 400; mgc.gas_molar_mass = 0.02;"
    found = imported("matgas", matgas(gas + "mgc.compressibility_factor = 0.8;"))
    assert found.cost() == cost_with_transfer(CAPACITY)
    assert found.warned("field mgc.compressibility_factor", "ideal")


def test_a_per_unit_file(imported):
    bases = "mgc.is_per_unit = 1; mgc.base_pressure = 1e6; mgc.base_length = 5000; mgc.base_flow = 100;"
    text = matgas(
        SI + bases,
        junction=["1 3 5 4 0 1", "2 3 5 4 0 1"],
        pipe=[pipe(length=2)],
        receipt=["1 1 0 5 0 1 1 100", "2 2 0 5 0 1 1 300"],
        delivery=["1 2 0 9 2 0 1"],
    )
    assert imported("matgas", text).cost() == cost_with_transfer(CAPACITY)


def test_a_file_in_customary_units(imported):
    text = matgas(
        SI.replace("si", "usc"),
        junction=["1 500 1000 0 0 1", "2 500 1000 0 0 1"],
        pipe=["1 1 2 20 10 0.01 0 1000 1"],
        delivery=["1 2 0 999 100 0 1"],
    )
    found = imported("matgas", text)
    assert found.case.gas_nodes.pressure_max["1"] == pytest.approx(68.9476)
    assert list(found.case.pipes.loc["1", ["diameter_m", "length_m"]]) == pytest.approx([0.508, 16_093.44])
    # 100 million ft³ a day are 117,987 m³/h, and gas of gravity 0.6 weighs 0.7335 kg/m³ at 60 °F and 1 atm.
    assert found.case.gas_demand.loc[1, "2"] == pytest.approx(117_987 * 0.7335, rel=1e-4)
    assert found.cost() == pytest.approx(100)


@pytest.mark.parametrize(
    ("tables", "transfer", "warning"),
    [
        ({"pipe": [pipe(2, 1)]}, CAPACITY, None),
        ({"pipe": [pipe(both_ways=0)]}, CAPACITY, ("pipe 1", "one-way")),
        ({"pipe": [pipe(2, 1, both_ways=0)]}, 0, ("pipe 1", "one-way")),
        ({"pipe": [pipe(status=0)]}, 0, ("pipe 1", "out of service")),
        ({"pipe": [pipe(length=0)]}, 200, ("pipe 1", "no length")),
        ({"short_pipe": ["4 2 1 1 1"]}, 200, ("short_pipe 4", "ratio 1")),
        ({"short_pipe": ["4 2 1 1 0"]}, 0, ("short_pipe 4", "ratio 1")),
        ({"valve": ["4 2 1 1"]}, 200, None),
        ({"loss_resistor": ["4 1 2 1e5 1"]}, 200, ("loss_resistor 4", "p_loss is left out")),
        ({"resistor": ["4 1 2 1600 1 1 1"]}, CAPACITY, ("resistor 4", "as a pipe")),
        ({"regulator": ["4 1 2 0 1 -70 70 1"]}, 70, ("regulator 4", "can shut")),
        ({"compressor": [compressor(flows="0 70")]}, 70, None),
        ({"compressor": [compressor(2, 1, flows="-70 70")]}, 0, None),
        ({"compressor": [compressor(2, 1, flows="10 70")]}, -10, None),
        ({"compressor": [compressor(2, 1, flows="-70 70", kind=0)]}, 70, ("compressor 7", "each direction")),
        ({"compressor": [compressor(2, 1, flows="-70 0", kind=0)]}, 70, None),
        ({"compressor": [compressor(power="5e6")]}, 200, ("compressor 7", "power_max")),
    ],
)
def test_links(imported, tables, transfer, warning):
    demand = ["1 2 0 999 200 0 1", "2 1 0 999 10 0 1"]
    found = imported("matgas", matgas(**{"pipe": [], "delivery": demand} | tables))
    assert found.cost() - 10 == cost_with_transfer(transfer)
    assert found.warned(*warning) if warning else not found.warnings


def between(imported, first, second, columns="", cells="", **link):
    """The cost with one link, between junctions at fixed pressures. None if there is no solution."""
    (kind,) = link
    tables = {"junction": [junction(1, first, first), junction(2, second, second)], "pipe": []} | link
    tables |= {f"{kind}_data": [cells]} if cells else {}
    try:
        return imported(
            "matgas", matgas(above={f"{kind}_data": f"%column_names% {columns}"}, **tables)
        ).cost()
    except InfeasibleError:
        return None


def station(ratios="1 2", flows="-70 70", kind=0):
    """It points against the flow that pays."""
    return {"compressor": [compressor(2, 1, ratios, flows, kind=kind)]}


@pytest.mark.parametrize(
    ("link", "pressures", "transfer"),
    [
        ({"valve": ["4 1 2 1"]}, (40, 30), 0),
        ({"regulator": ["4 1 2 0.5 1 -70 70 1"]}, (40, 30), 70),
        ({"regulator": ["4 1 2 0.5 1 -70 70 1"]}, (40, 10), 0),
        ({"regulator": ["4 1 2 0.5 1 -70 70 1"]}, (30, 40), 0),
        ({"regulator": ["4 1 2 0.5 0.9 -70 70 1"]}, (40, 40), 0),
        ({"regulator": ["4 2 1 0.5 0.9 -70 70 1"]}, (40, 40), 70),
        ({"regulator": ["4 2 1 0 1 -60 70 1"]}, (40, 40), 60),
        ({"regulator": ["4 2 1 0 1 -70 0 1"]}, (40, 30), 0),
        (station(), (30, 50), 70),
        (station(flows="-60 70"), (30, 50), 60),
        (station(), (50, 30), 0),
        (station(), (20, 50), None),
        (station(), (50, 20), None),
        (station(kind=2), (40, 40), 70),
        (station(kind=2), (30, 50), None),
        (station(kind=2), (50, 30), 0),
        (station(flows="-60 70", kind=2), (40, 40), 60),
        (station(flows="-60 70", kind=2), (30, 50), None),
        (station("1.2 2", kind=2), (40, 40), 70),
        (station("1.2 2", kind=2), (44, 40), None),
        ({"compressor": [compressor(ratios="1.2 2", flows="-70 70", kind=2)]}, (40, 40), 0),
        ({"compressor": [compressor(ratios="1 1e100", flows="0 6e11")]}, (10, 50), 200),
    ],
)
def test_each_mode_of_a_link_has_its_own_pressures(imported, link, pressures, transfer):
    cost = between(imported, *pressures, **link)
    assert cost == (None if transfer is None else cost_with_transfer(transfer))


@pytest.mark.parametrize(
    "link", [{"short_pipe": ["4 2 1 1"]}, {"valve": ["4 2 1 1"]}, {"regulator": ["4 2 1 0 1 -999 999 1"]}]
)
@pytest.mark.parametrize(("cells", "transfer"), [("-1, 1", 200), ("1, 1", 0), ("0, 0", 0), ("-1, 0", 0)])
def test_both_rules_on_direction_count(imported, link, cells, transfer):
    cost = between(imported, 40, 40, "flow_direction, is_bidirectional", cells, **link)
    assert cost == cost_with_transfer(transfer)


@pytest.mark.parametrize("start", [1, 2])
def test_a_pipe_held_both_ways_has_no_pressure_drop(imported, start):
    link = [pipe(start, 3 - start, both_ways=0)]
    assert between(imported, 50, 30, "flow_direction", "-1", pipe=link) is None


@pytest.mark.parametrize("link", [{"pipe": [pipe()]}, {"pipe": [], "valve": ["4 1 2 1"]}])
def test_flow_limits_in_an_extension_table(imported, link):
    data = f"{list(link)[-1]}_data"
    text = matgas(above={data: "%column_names% flow_min flow_max"}, **link, **{data: ["-10 70"]})
    assert imported("matgas", text).cost() == cost_with_transfer(70)


def test_a_huge_limit_is_none(imported):
    found = imported("matgas", matgas(receipt=["1 2 0 6e11 0 1 1 2"]))
    assert found.cost() == pytest.approx(400)
    assert found.warned("receipt 1", "infinite")


def test_long_identifiers_keep_their_digits(imported):
    one, two = 10**17 + 1, 10**17 + 2
    tables = {"receipt": [f"{one} {one} 0 500 0 1 1 1"], "delivery": [f"1 {two} 0 9 9 0 1"]}
    found = imported(
        "matgas", matgas(junction=[junction(one), junction(two)], pipe=[pipe(one, two)], **tables)
    )
    assert list(found.case.gas_nodes.index) == [str(one), str(two)]
    assert found.cost() == pytest.approx(9)


@pytest.mark.parametrize(("filling", "drawn"), [(1, 150), (0.5, 150), (0.2, 100), (0.05, 0)])
def test_storage_gives_its_working_gas_at_its_greatest_rate(imported, filling, drawn):
    """The field holds 1,000 kg/s for an hour, and a tenth of that is base gas."""
    field = f"3 2 0.3 900 0.01 2e7 3.6e5 3.6e6 {filling} 1 2 1 0 50 0 150"
    found = imported("matgas", matgas(pipe=[], storage=[field]))
    assert found.cost() == pytest.approx(3 * (200 - drawn))
    assert found.warned("storage 3", "whose gas is free")
    assert bool(found.warned("storage 3", "can be dearer than in GasModels")) == (filling != 0.5)


def test_a_balance_missed_by_rounding_is_closed_and_named(imported):
    receipts = ["1 2 0 66.6666 0 1 1 1", "2 2 0 0 133.3333 0 1 0"]
    found = imported("matgas", matgas(receipt=receipts))
    assert found.cost() == pytest.approx(66.6667, abs=1e-6)
    assert found.warned("receipt 1", "widened by 0.36 kg/h")
    with pytest.raises(InfeasibleError):
        imported("matgas", matgas(receipt=["1 2 0 199.99 0 1 1 1"])).cost()


def test_a_compressor_lifts_pressure_within_its_ratio_and_outlet_limit(imported):
    junctions = [junction(1), junction(2), junction(3, 10, 20)]
    for link in (compressor(3, 1, ratios="1 1.7"), compressor(3, 1, limits="0 1e7 0 34e5")):
        text = matgas(
            junction=junctions, compressor=[link], receipt=["1 3 0 500 0 1 1 1", "2 2 0 500 0 1 1 3"]
        )
        assert imported("matgas", text).cost() == cost_with_transfer(CAPACITY * 16 / 40)


def test_a_bypass_in_reverse_does_not_compress(imported):
    case = imported("matgas", matgas(compressor=[compressor(flows="-70 0", kind=2)])).case
    assert list(case.compressors.loc["7", ["from_node", "ratio_max", "flow_max"]]) == ["2", 1, 70 * 3600]


@pytest.mark.parametrize(
    ("tables", "cost", "warning"),
    [
        ({"delivery": ["1 1 5 20 7 1 1 4"]}, 20 * (2 - 4), None),
        ({"delivery": ["1 1 5 20 7 1 1 1"]}, 5 * (2 - 1), None),
        ({"delivery": ["1 1 5 20 7 0 1 4"]}, 7 * 2, ("delivery 1", "price is left out")),
        ({"delivery": ["1 1 5 20 7 1 1"]}, 5 * (2 - 1), ("delivery 1", "1 is used")),
        ({"delivery": ["1 1 5 20 7 0 0"]}, 0, ("delivery 1", "out of service")),
        ({"delivery": ["1 1 0 9 7 0 1", "2 1 0 9 3 0 1"], "transfer": ["1 1 -9 9 -4 0 1"]}, 6 * 2, None),
        ({"transfer": ["1 1 0 20 0 1 1 4 1"]}, 20 * (2 - 4), None),
        ({"transfer": ["1 1 -5 20 0 1 1 4 3"]}, 20 * (2 - 4), ("transfer 1", "both ways at the bid")),
        ({"transfer": ["1 1 -5 20 0 1 1 0.5 1"], "delivery": ["1 1 0 9 7 0 1"]}, 5 * 1 + 2 * 2, None),
        ({"transfer": ["1 1 -5 0 0 1 1 0 1"], "delivery": ["1 1 0 9 7 0 1"]}, 5 * 1 + 2 * 2, None),
        ({"receipt": ["1 1 0 9 7 0 1"], "delivery": ["1 1 0 20 0 1 1 4"]}, -7 * 4, None),
        ({"receipt": ["1 1 0 Inf 0 1 1 2"], "delivery": ["1 1 0 9 7 0 1"]}, 14, ("receipt 1", "infinite")),
    ],
)
def test_trade(imported, tables, cost, warning):
    found = imported("matgas", matgas(**{"receipt": ["1 1 0 500 0 1 1 2"], "delivery": []} | tables))
    assert found.cost() == pytest.approx(cost, abs=1e-6)
    assert found.warned(*warning) if warning else not found.warnings


def test_a_junction_out_of_service_takes_its_components_along(imported):
    found = imported("matgas", matgas(junction=[junction(1, status=0), junction(2)]))
    assert found.cost() == cost_with_transfer(0)
    assert [line.partition(":")[0] for line in found.warnings] == ["junction 1", "pipe 1", "receipt 1"]


@pytest.mark.parametrize("start", ["%column_names%", "%"])
def test_columns_in_another_order(imported, start):
    names = f"{start} id status length diameter friction_factor to_junction fr_junction p_max p_min"
    found = imported("matgas", matgas(above={"pipe": names}, pipe=["1 1 10000 1 0.16 2 1 1e7 0"]))
    assert found.cost() == cost_with_transfer(CAPACITY)
    assert found.warned("table pipe", "order of its comment") == (start == "%")


def test_a_comment_with_other_names_leaves_the_standard_order(imported):
    names = "% id f_junction t_junction diameter length friction_factor p_min p_max status"
    assert imported("matgas", matgas(above={"pipe": names})).cost() == cost_with_transfer(CAPACITY)


def test_an_extension_table_adds_columns(imported):
    text = matgas(above={"pipe_data": "%column_names% colour flow_direction"}, pipe_data=["'red' -1"])
    found = imported("matgas", text)
    assert found.cost() == cost_with_transfer(0)
    assert found.warned("column pipe.colour", "left out")


def test_what_a_case_cannot_hold_is_named(imported):
    text = matgas(
        SI + "mgc.economic_weighting = 0.95;",
        above={"junction": "% id p_min p_max p_nominal junction_type status elevation"},
        junction=["1 -1 50e5 0 0 1 300", "2 30e5 50e5 0 0 1 0"],
        storage=["3 1 0.3 4000"],
        ne_pipe=["8 1 2 1 1000 0.01 0 1e7 1 50"],
        price_zone=["1 2 3"],
    )
    found = imported("matgas", text)
    assert found.case.gas_nodes.pressure_min["1"] == 13.7
    assert {line.partition(":")[0] for line in found.warnings} == {
        *("field mgc.economic_weighting", "column junction.elevation", "junction 1"),
        *("storage 3", "ne_pipe 8", "field mgc.price_zone"),
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mpc.bus = [1 2 3];", "mgc.junction is missing"),
        (matgas(""), "mgc.units is missing"),
        (matgas("mgc.units = 'metric';"), "line 2: mgc.units must be one of 'si', 'usc'"),
        (matgas(SI + "mgc.is_per_unit = 1;"), "mgc.base_pressure is missing"),
        (matgas(SI.replace("400", "-4")), "mgc.sound_speed must be one number above 0"),
        (matgas(producer=["1 1 0 1"]), "early form"),
        (matgas(junction=[junction(1), junction(1)]), "line 7, junction 1: the id appears twice"),
        (matgas(junction=[junction(1), junction(2.5)]), "whole number"),
        (matgas(junction=[junction(1), junction(2, 60, 50)]), "p_min is above p_max"),
        (matgas(junction=[junction(1, nominal=70, slack=1), junction(2)]), "outside p_min to p_max"),
        (matgas(junction=[junction(1, status=0)]), "no junction is in service"),
        (matgas(pipe=[pipe(end=9)]), "line 11, pipe 1: there is no junction 9"),
        (matgas(pipe=[pipe(end=1)]), "to itself"),
        (matgas(pipe=[pipe(length=-1)]), "length is -1"),
        (matgas(pipe=[pipe(length="'far'")]), "length is 'far'"),
        (matgas(pipe=[pipe(status=2)]), "status is 2"),
        (matgas(pipe=["1 1 2 0 1 1 0 1e7 1"]), "diameter is 0"),
        (matgas(pipe=["1 1 2 1"]), "lacks the columns length, friction_factor"),
        (matgas(above={"pipe": "%column_names% id status"}), "give as many different names"),
        (matgas(above={"pipe_data": "%column_names% a"}, pipe_data=["1", "2"]), "one for each pipe"),
        (matgas(above={"pipe_data": "%column_names% length"}, pipe_data=["1"]), "repeats the column length"),
        (matgas(compressor=[compressor(ratios="2 1")]), "between c_ratio_min 2 and c_ratio_max 1"),
        (matgas(regulator=["4 1 2 0 0 0 9 1"]), "regulator 4: reduction_factor_max is 0"),
        (matgas(compressor=[compressor(flows="-9 -1")]), "allow no flow"),
        (
            matgas(receipt=["1 1 0 0 6e11 0 1"]),
            "line 15, receipt 1: gives a case that is not valid: well receipt_1",
        ),
        (matgas(storage=["3 2 1 1 1 1 0 9 80 1 2 1 0 1 0 1"]), "give a share from 0 to 1"),
        (matgas(receipt=["1 1 9 5 0 1 1 1"]), "between injection_min 9 and injection_max 5"),
    ],
    ids=lambda value: value[-30:],
)
def test_bad_files(refusal, text, message):
    assert message in refusal("matgas", text)
