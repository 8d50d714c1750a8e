"""PyPSA networks of different kinds. Each function fills an empty network of eight snapshots."""

import numpy as np

HOURS = 8
LOAD = np.array([60, 45, 80, 130, 150, 70, 40, 120.0])
SUN = np.array([0, 0.2, 0.7, 1, 0.6, 0.9, 0.3, 0])
NAN = np.nan


def backup(n, bus, cost=300):
    n.add("Generator", f"backup {bus}", bus=bus, p_nom=np.inf, marginal_cost=cost)


def meshed_grid(n):
    """Two voltages, standard types, a tap, a phase shifter, an angle limit and a meshed DC grid."""
    n.add("Bus", ["A", "B", "C"], v_nom=380, x=[0, 1, 2], y=[0, 1, 0])
    n.add("Bus", ["D", "E"], v_nom=110)
    n.add("Bus", ["X", "Y", "Z"], v_nom=320, carrier="DC")
    kind = "Al/St 240/40 4-bundle 380.0"
    n.add(
        "Line", "1", bus0="A", bus1="B", type=kind, length=90, num_parallel=2, s_nom=200, s_max_pu=1 - SUN / 2
    )
    n.add("Line", "2", bus0="C", bus1="B", x=30, s_nom=500, v_ang_max=0.5)
    n.add("Line", "3", bus0="A", bus1="C", x=55, s_nom=90)
    n.add("Line", "4", bus0="D", bus1="E", x=9, s_nom=70)
    n.add("Line", "idle", bus0="A", bus1="C", x=1, s_nom=900, active=False)
    n.add("Transformer", "1", bus0="B", bus1="D", x=0.12, s_nom=150, tap_ratio=1.08, phase_shift=-2)
    n.add("Transformer", "2", bus0="C", bus1="E", type="160 MVA 380/110 kV", tap_position=3)
    n.add("Line", ["XY", "YZ", "XZ"], bus0=["X", "Y", "X"], bus1=["Y", "Z", "Z"], r=[1, 2, 5], x=1, s_nom=25)
    n.add("Link", "rectifier", bus0="A", bus1="X", p_nom=80, p_min_pu=-1)
    n.add("Link", "inverter", bus0="Z", bus1="E", p_nom=80, efficiency=0.97)
    n.add("Generator", ["cheap", "dear"], bus=["A", "C"], p_nom=400, marginal_cost=[12, 45])
    n.add("Generator", "farm", bus="B", carrier="onwind", p_nom=90, p_max_pu=SUN[::-1])
    for bus, share in {"C": 0.8, "D": 0.7, "E": 0.9}.items():
        n.add("Load", bus, bus=bus, p_set=LOAD * share)
        n.add("Generator", f"shed {bus}", bus=bus, sign=1e-3, p_nom=1e6, marginal_cost=0.5)


def commitment(n):
    """Half-hours, default and given switching ramps, states before the horizon, an outage and a battery."""
    n.snapshot_weightings.loc[:] = 0.5
    n.add("Bus", "A")
    n.add("Load", "L", bus="A", p_set=LOAD * 1.5)
    backup(n, "A")
    plants = {
        "base": {"p_min_pu": 0.3, "ramp_limit_up": 0.3, "ramp_limit_down": 0.4, "p_init": 50},
        "mid": {"p_min_pu": 0.2, "min_up_time": 3, "min_down_time": 3, "down_time_before": 1},
        "slow": {
            "p_min_pu": 0.1,
            "ramp_limit_start_up": 0.3,
            "ramp_limit_shut_down": 0.2,
            "up_time_before": 0,
        },
        "mended": {
            "p_min_pu": 0.4,
            "min_up_time": 4,
            "up_time_before": 2,
            "p_max_pu": [1, 1, 1, 0, 1, 0.8, 1, 1],
        },
    }
    for k, (name, cells) in enumerate(plants.items()):
        costs = {
            "marginal_cost": 20 + 9 * k,
            "stand_by_cost": 150 + LOAD,
            "start_up_cost": 200,
            "shut_down_cost": 30,
        }
        n.add("Generator", name, bus="A", committable=True, p_nom=70, **costs, **cells)
    n.add("StorageUnit", "battery", bus="A", p_nom=15, max_hours=0.5, efficiency_store=0.8)


def storage(n):
    """Three-hour steps, standing losses from an initial state, a reservoir that spills, and set levels."""
    n.snapshot_weightings.loc[:] = 3
    n.add("Bus", "A")
    n.add("Load", "L", bus="A", p_set=LOAD)
    n.add("Generator", "market", bus="A", p_nom=300, marginal_cost=LOAD / 2)
    n.add("Generator", "sun", bus="A", carrier="solar", p_nom=90, p_max_pu=SUN)
    lossy = {"efficiency_store": 0.9, "efficiency_dispatch": 0.85, "standing_loss": 0.02, "marginal_cost": 1}
    n.add("StorageUnit", "full", bus="A", p_nom=10, max_hours=6, state_of_charge_initial=60, **lossy)
    n.add("StorageUnit", "cyclic", bus="A", p_nom=12, p_min_pu=-0.5, max_hours=4, cyclic_state_of_charge=True)
    target = [NAN] * 7 + [30]
    river = {"inflow": 40 * SUN, "spill_cost": 2, "state_of_charge_set": target, "efficiency_dispatch": 0.9}
    n.add("StorageUnit", "dam", bus="A", p_nom=15, p_min_pu=0, max_hours=5, **river)
    n.add("StorageUnit", "planned", bus="A", p_nom=5, max_hours=9, p_set=[-5, NAN, 2, *[NAN] * 5], **lossy)
    n.add("Store", "tank", bus="A", e_nom=50, e_initial=5, e_min_pu=0.2 + SUN / 4, e_max_pu=1 - SUN / 4)
    n.add("Store", "credit", bus="A", e_nom=20, e_min_pu=-1, standing_loss=0.01, marginal_cost=3)


def sectors(n):
    """Four carriers, links with two and three outputs, a committed CHP link and a cap on CO₂."""
    n.add("Carrier", ["gas", "coal"], co2_emissions=[0.2, 0.34])
    carriers = {"el": "AC", "town": "urban central heat", "fuel": "gas", "h2": "H2", "cell": "battery"}
    n.add("Bus", list(carriers), carrier=list(carriers.values()))
    for bus, demand in {"el": LOAD, "town": 60 - 40 * SUN, "fuel": 10, "h2": 12}.items():
        n.add("Load", bus, bus=bus, p_set=demand)
        backup(n, bus)
    n.add("Store", "cavern", bus="fuel", e_nom=1e5, e_initial=1e5, marginal_cost=25)
    n.add("Generator", "coal", bus="el", carrier="coal", p_nom=90, efficiency=0.4, marginal_cost=22)
    n.add("Generator", "farm", bus="el", carrier="offwind", p_nom=120, p_max_pu=SUN, marginal_cost=0.5)
    chp = {"efficiency": 0.4, "efficiency2": 0.45, "p_min_pu": 0.4, "start_up_cost": 300, "min_up_time": 3}
    n.add("Link", "chp", bus0="fuel", bus1="el", bus2="town", p_nom=100, committable=True, **chp)
    turbine = {"efficiency": 0.55, "marginal_cost": 2, "ramp_limit_up": 0.2}
    n.add("Link", "turbine", bus0="fuel", bus1="el", p_nom=150, **turbine)
    n.add(
        "Link", "pump", bus0="town", bus1="el", p_nom=40, p_min_pu=-1, p_max_pu=0, efficiency=1 / (2.5 + SUN)
    )
    split = {"efficiency": 0.6, "efficiency2": 0.15, "efficiency3": 0.05, "p_min_pu": 0.1}
    n.add("Link", "electrolyser", bus0="el", bus1="h2", bus2="town", bus3="fuel", p_nom=40, **split)
    n.add("Link", "inverter", bus0="el", bus1="cell", p_nom=20, p_min_pu=-1, efficiency=0.9, marginal_cost=1)
    n.add("Store", ["cell", "h2"], bus=["cell", "h2"], e_nom=40, e_cyclic=True)
    n.add("Process", "boiler", bus0="fuel", bus1="town", rate0=-1.1, rate1=1, p_nom=30, marginal_cost=1)
    n.add("GlobalConstraint", "cap", sense="<=", constant=330)


def uneven_snapshots(n):
    """Three weightings that all differ and vary, with budgets on energy and on CO₂."""
    n.snapshot_weightings["stores"] = [1, 3, 2, 1, 4, 2, 1, 5]
    n.snapshot_weightings["objective"] = [10, 20, 30, 15, 40, 20, 10, 35]
    n.snapshot_weightings["generators"] = [2, 3, 2, 2, 5, 1, 1, 4]
    n.add("Carrier", ["coal", "biomass"], co2_emissions=[0.34, 0])
    n.add("Bus", "A")
    n.add("Load", "L", bus="A", p_set=LOAD)
    backup(n, "A")
    unit = {"committable": True, "p_min_pu": 0.3, "stand_by_cost": 90, "min_down_time": 2, "efficiency": 0.4}
    n.add("Generator", "coal", bus="A", carrier="coal", p_nom=80, marginal_cost=20, **unit)
    n.add("Generator", ["wood", "straw"], bus="A", carrier="biomass", p_nom=25, marginal_cost=[35, 40])
    n.add("Generator", "river", bus="A", p_nom=30, e_sum_max=200)
    n.add("Generator", "contract", bus="A", p_nom=30, marginal_cost=400, e_sum_min=50)
    n.add("StorageUnit", "pumped", bus="A", p_nom=20, max_hours=3, standing_loss=0.03, inflow=2)
    n.add("Store", "tank", bus="A", e_nom=30, e_initial=20, standing_loss=0.05)
    n.add("GlobalConstraint", "cap", sense="<=", constant=700)
    n.add(
        "GlobalConstraint",
        "crop",
        type="operational_limit",
        carrier_attribute="biomass",
        sense="<=",
        constant=500,
    )


def curved_costs(n):
    """Quadratic costs, elastic demand and a set output."""
    n.add("Bus", "A")
    n.add("Load", "L", bus="A", p_set=LOAD)
    n.add("Load", "roof", bus="A", p_set=10 * SUN, sign=1)
    costs = {"marginal_cost": [10, 18], "marginal_cost_quadratic": [0.2, 0.05]}
    n.add("Generator", ["G1", "G2"], bus="A", p_nom=[100, 150], ramp_limit_up=0.4, **costs)
    n.add("Generator", "buyer", bus="A", sign=-1, p_nom=30, marginal_cost=-28, marginal_cost_quadratic=0.1)
    n.add("Generator", "planned", bus="A", p_nom=20, p_set=[5, NAN, 0, *[NAN] * 5], marginal_cost=24)


def negative_prices(n):
    """A subsidy makes PyPSA waste energy in a storage unit. Also a piecewise cost, and CO₂ on a bus."""
    n.add("Bus", ["A", "fuel", "air"], carrier=["AC", "oil", "co2"])
    n.add("Load", "L", bus="A", p_set=LOAD)
    backup(n, "A")
    n.add("Generator", "farm", bus="A", carrier="wind", p_nom=200, p_max_pu=SUN, marginal_cost=-30)
    n.add("Generator", "stepped", bus="A", p_nom=40, marginal_cost={0.0: 0, 0.5: 20, 1.0: 90})
    n.add("Generator", "tanker", bus="fuel", p_nom_extendable=True, marginal_cost=20)
    n.add("Link", "engine", bus0="fuel", bus1="A", bus2="air", p_nom=200, efficiency=0.4, efficiency2=0.27)
    n.add("Store", "air", bus="air", e_nom=50, marginal_cost=-15)
    n.add("StorageUnit", "S", bus="A", p_nom=20, efficiency_store=0.7, efficiency_dispatch=0.8)
