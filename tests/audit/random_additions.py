"""Turns a random system into one of four carriers, with every further component and column."""

from interlink.case.carriers import CARRIERS

CONVERSIONS = [
    ("power", "heat", 3.0, None),
    ("power", "hydrogen", 0.7, "heat"),
    ("hydrogen", "power", 0.5, "heat"),
    ("hydrogen", "gas", 0.9, None),
    ("gas", "hydrogen", 0.7, None),
    ("gas", "power", 0.4, "heat"),
]


def add_everything(draw, settings):
    """Subsidies and paid disposal make prices negative, so that wasting energy would pay."""
    for area in ("town", "works"):
        draw.series["heat_demand"].setdefault(area, draw.profile(0, 20))
    draw.rows["hydrogen_nodes"] = [{"node": "H0"}, {"node": "H1"}]
    draw.series["hydrogen_demand"]["H0"] = draw.profile(0, 15)
    places = dict(zip(CARRIERS, (draw.buses, ["town", "works"], draw.nodes, ["H0", "H1"]), strict=True))
    for carrier in CARRIERS:
        sources(draw, carrier, places[carrier])
        if draw.random() < 0.6:
            store(draw, carrier, draw.choice(places[carrier]))
        if draw.random() < 0.6:
            link(draw, carrier, *draw.sample(places[carrier], 2))
    for conversion in draw.sample(CONVERSIONS, 3):
        converter(draw, places, *conversion)
    for change in (units, chp_regions, grid, gas_network):
        change(draw)
    settings["shed_cost"]["hydrogen"] = 400.0
    settings["gas_co2"] = draw.number(0.1, 0.3)
    settings["co2_price"] = draw.maybe(0.6, draw.number(5, 40), 0)
    if draw.random() < 0.3:
        settings["co2_limit_t"] = draw.number(40, 80) * draw.periods * settings["step_hours"]


def outages(draw):
    for table, key in (("lines", "line"), ("pipes", "pipe")):
        for branch in draw.rows.get(table, []):
            if draw.random() < 0.4:
                states = [draw.choice([0, 1, 1]) for _ in range(draw.periods)]
                draw.series[f"{table}-in_service"][branch[key]] = states


def link_costs(draw):
    for row in draw.rows.get("links", []):
        row["cost"] = draw.maybe(0.6, draw.number(-3, 8))


def reserve(draw, settings):
    """A shortfall is priced wherever the need is new, so that the system keeps its schedule."""
    if draw.random() < 0.3:
        return
    if "reserve_demand" not in draw.series or draw.random() < 0.5:
        draw.series["reserve_demand"]["system"] = draw.profile(10, 150)
        settings["shed_cost"]["reserve"] = draw.number(20, 200)
    for table, carrier in (("stores", "carrier"), ("sources", "carrier"), ("converters", "from_carrier")):
        for row in draw.rows.get(table, []):
            row["reserve"] = row[carrier] == "power" and draw.random() < 0.7


def vary(draw, chance, series, name, low, high):
    if draw.random() < chance:
        draw.series[series][name] = draw.profile(low, high)


def sources(draw, carrier, places):
    for place in places:
        if draw.random() < (0.8 if carrier == "power" else 0.3):
            disposal = {"supply_min": -draw.number(20, 90), "supply_max": 0, "cost": -draw.number(20, 80)}
            draw.add("sources", "source", carrier=carrier, place=place, **disposal)
    name = draw.add(
        "sources",
        "source",
        carrier=carrier,
        place=draw.choice(places),
        supply_min=draw.maybe(0.4, -draw.number(5, 20)),
        supply_max=draw.number(20, 120),
        cost=draw.number(-30, 30),
        co2=draw.maybe(0.5, draw.number(0, 0.6)),
    )
    vary(draw, 0.7, "sources-cost", name, -60, 60)
    vary(draw, 0.4, "sources-supply_max", name, 0, 120)
    vary(draw, 0.2, "sources-supply_min", name, -20, 0)


def store(draw, carrier, place):
    initial = draw.maybe(0.6, draw.number(5, 20))
    name = draw.add(
        "stores",
        "store",
        carrier=carrier,
        place=place,
        charge_max=draw.maybe(0.8, draw.number(10, 40), 1e6),
        discharge_max=draw.maybe(0.8, draw.number(10, 40), 1e6),
        level_max=draw.number(20, 60),
        level_min=draw.maybe(0.3, 2),
        level_initial=initial,
        level_final=draw.maybe(0.6, draw.number(0, 5)),
        charge_efficiency=draw.maybe(0.7, draw.number(0.6, 1)),
        discharge_efficiency=draw.maybe(0.7, draw.number(0.6, 1)),
        loss_per_hour=draw.maybe(0.5, draw.number(0, 0.1)),
        cost_discharge=draw.maybe(0.4, draw.number(-2, 5)),
    )
    vary(draw, 0.2, "stores-level_max", name, 20, 60)
    vary(draw, 0.2, "stores-discharge_max", name, 5, 40)


def link(draw, carrier, start, end):
    name = draw.add(
        "links",
        "link",
        carrier=carrier,
        from_place=start,
        to_place=end,
        flow_min=draw.maybe(0.7, -draw.number(5, 40)),
        flow_max=draw.number(5, 40),
        efficiency=draw.maybe(0.7, draw.number(0.7, 1)),
    )
    vary(draw, 0.3, "links-flow_max", name, 0, 40)
    vary(draw, 0.2, "links-efficiency", name, 0.7, 1)


def converter(draw, places, taken, given, efficiency, byproduct):
    cells = {
        "from_carrier": taken,
        "from_place": draw.choice(places[taken]),
        "to_carrier": given,
        "to_place": draw.choice(places[given]),
        "efficiency": efficiency,
        "input_max": draw.number(10, 40),
        "input_min": draw.maybe(0.4, draw.number(2, 9)),
        "cost": draw.maybe(0.5, draw.number(-3, 5)),
        "co2": draw.maybe(0.4, draw.number(-0.1, 0.3)),
        "blend_max": draw.maybe(0.8, draw.number(0.05, 0.3)) if given == "gas" else None,
    }
    if byproduct and draw.random() < 0.7:
        cells["byproduct_carrier"], cells["byproduct_place"] = byproduct, draw.choice(places[byproduct])
        cells["byproduct_efficiency"] = draw.number(0.1, 0.3)
    name = draw.add("converters", "converter", **cells)
    vary(draw, 0.3, "converters-efficiency", name, 0.7 * efficiency, efficiency)
    vary(draw, 0.3, "converters-input_max", name, 0, 40)


def units(draw):
    for unit in draw.rows["units"]:
        name, low, high = unit["unit"], unit["p_min_mw"], unit["p_max_mw"]
        unit["co2_t_mwh"] = draw.maybe(0.5, draw.number(0, 0.9))
        holds_reserve = "reserve_demand" in draw.series and unit["initial_status_h"] > 0
        if draw.random() < 0.5 and not holds_reserve:
            draw.series["units-availability"][name] = [
                draw.choice([0, 0.1, 0.8, 1, 1, 1]) for _ in range(draw.periods)
            ]
        vary(draw, 0.3, "units-cost_linear", name, -10, 50)
        if unit.get("gas_node") and draw.random() < 0.6:
            knee, slope = (low + high) / 2, draw.number(0.1, 0.5)
            points = {low: 3, knee: 3 + slope * (knee - low), high: 3 + 4 * slope * (knee - low)}
            draw.rows["fuel_curves"] += [{"unit": name, "power_mw": x, "gas": y} for x, y in points.items()]


def chp_regions(draw):
    """A dent in the upper edge, or a further part that stands apart."""
    corners = draw.rows.get("chp_regions")
    if not corners:
        return
    _, left, top, _ = corners
    if draw.random() < 0.5:
        middle = (left["power_mw"] + top["power_mw"]) / 2
        corners.insert(2, left | {"power_mw": middle})
    else:
        apart = [top | {"power_mw": top["power_mw"] - x, "heat_mw": top["heat_mw"] + 5} for x in (0, 8)]
        corners[:] = [corner | {"part": "a"} for corner in corners] + [c | {"part": "b"} for c in apart]


def grid(draw):
    for line in draw.rows.get("lines", []):
        line["limit_reverse_mw"] = draw.maybe(0.3, draw.number(15, 60))
        vary(draw, 0.2, "lines-limit_mw", line["line"], 15, 60)
    if draw.rows.get("lines") and draw.random() < 0.4:
        draw.rows["lines"][0] |= {"reactance_pu": 0, "phase_shift_deg": 0.0}
    for tank in draw.rows.get("hydrogen_stores", []):
        tank["level_final_mwh"] = draw.maybe(0.6, draw.number(0, 8))


def gas_network(draw):
    if draw.random() < 0.5:
        draw.compressor(*draw.sample(draw.nodes, 2))
    for compressor in draw.rows.get("compressors", []):
        compressor |= {"bypass": draw.random() < 0.6, "can_close": draw.random() < 0.7}
        if draw.random() < 0.5:
            compressor |= {"bus": draw.choice(draw.buses), "power_mwh": draw.number(0.01, 0.1)}
        vary(draw, 0.3, "compressors-flow_max", compressor["compressor"], 10, 80)
    if draw.random() < 0.5:
        start, end = draw.sample(draw.nodes, 2)
        draw.add(
            "valves", "valve", from_node=start, to_node=end, flow_max=draw.maybe(0.5, draw.number(10, 60))
        )
    for pipe in draw.rows.get("pipes", []):
        pipe["final_linepack"] = pipe["linepack"] and draw.maybe(0.3, pipe["linepack"] * draw.number(45, 50))
    for well in draw.rows["wells"][:2]:
        if draw.random() < 0.5:
            well |= {"ramp": draw.number(10, 40), "initial_supply": draw.maybe(0.5, draw.number(0, 5))}
        vary(draw, 0.4, "wells-cost", well["well"], -8, 20)
        vary(draw, 0.2, "wells-supply_max", well["well"], 40, 200)
        vary(draw, 0.1, "wells-supply_min", well["well"], -10, 0)
