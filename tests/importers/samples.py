"""Small source files, written for these tests, whose answers can be worked by hand."""

import json

import interlink
from interlink.formats import load_case
from interlink.formats.importers import import_case


class Imported:
    """A source text, imported in `folder`."""

    def __init__(self, folder, format, text, **options):
        self.source = folder / ("source.json" if text.startswith("{") else "source.m")
        self.source.write_text(text, encoding="utf-8")
        self.warnings = import_case(format, self.source, folder / "case", force=True, **options)
        self.case = load_case(folder / "case")

    def solve(self):
        return solve_and_audit(self.case, gap=0)

    def cost(self):
        return self.solve().cost["forecast"]

    def warned(self, start, words):
        return any(line.startswith(f"{start}:") and words in line for line in self.warnings)


def solve_and_audit(case, **settings):
    result = interlink.solve_case(case, solver="highs", **settings)
    report = interlink.audit_result(case, result)
    assert report.passed, report.describe()
    return result


def bus(number, demand=0, kind=1, shunt=0):
    return f"{number} {kind} {demand} 0 {shunt} 0 1 1 0 230 1 1.1 0.9"


def gen(at, p_max=200, p_min=0, status=1):
    return f"{at} 0 0 0 0 1 100 {status} {p_max} {p_min}"


def branch(start=1, end=2, x=0.1, rating=0, tap=0, shift=0, status=1, angles="-360 360", b_c="0 0"):
    return f"{start} {end} 0.01 {x} 0 {rating} {b_c} {tap} {shift} {status} {angles}"


def matpower(after="", **matrices):
    """By default, power at 10 on bus 1 and at 30 on bus 2, where 100 MW are wanted."""
    defaults = {
        "bus": [bus(1, kind=3), bus(2, 100)],
        "gen": [gen(1), gen(2)],
        "branch": [branch()],
        "gencost": ["2 0 0 2 10 0", "2 0 0 2 30 0"],
    }
    lines = ["function mpc = sample", "mpc.version = '2';", "mpc.baseMVA = 100;"]
    for name, rows in (defaults | matrices).items():
        lines += [f"mpc.{name} = [", *(f"  {row};" for row in rows), "];"]
    return "\n".join([*lines, after])


def thermal(price, p_min=10, p_max=100, **changes):
    """A unit that is free to do anything, and was on at its minimum."""
    return {
        "must_run": 0,
        "power_output_minimum": p_min,
        "power_output_maximum": p_max,
        "ramp_up_limit": p_max,
        "ramp_down_limit": p_max,
        "ramp_startup_limit": p_max,
        "ramp_shutdown_limit": p_max,
        "time_up_minimum": 1,
        "time_down_minimum": 1,
        "power_output_t0": p_min,
        "unit_on_t0": 1,
        "time_up_t0": 5,
        "time_down_t0": 0,
        "startup": [{"lag": 1, "cost": 0}],
        "piecewise_production": curve((p_min, price * p_min), (p_max, price * p_max)),
    } | changes


def off(hours=5):
    return {"unit_on_t0": 0, "time_up_t0": 0, "time_down_t0": hours, "power_output_t0": 0}


def curve(*points):
    return [{"mw": power, "cost": cost} for power, cost in points]


def pglib_uc(demand, reserves=None, renewables=None, **units):
    data = {
        "time_periods": len(demand),
        "demand": demand,
        "reserves": reserves or [0] * len(demand),
        "thermal_generators": units,
        "renewable_generators": renewables or {},
    }
    return json.dumps(data, indent=1)


def junction(number, low=30, high=50, nominal=40, slack=0, status=1):
    return f"{number} {low}e5 {high}e5 {nominal}e5 {slack} {status} 'a line' '{number}' 0 0"


def pipe(start=1, end=2, length=10_000, limits="0 1e7", status=1, both_ways=1):
    """With sound at 400 m/s, f·L·a²/D = 16,000², so 50 bar against 30 drive 250·π/4 kg/s."""
    return f"1 {start} {end} 1 {length} 0.16 {limits} {status} {both_ways}"


def compressor(start=1, end=2, ratios="1 2", flows="0 1000", limits="0 1e7 0 1e7", power="1e100", kind=1):
    return f"7 {start} {end} {ratios} {power} {flows} {limits} 1 0 {kind}"


def matgas(settings="mgc.units = 'si';\nmgc.sound_speed = 400", above=None, **tables):
    """By default, gas at 1 on junction 1 and at 3 on junction 2, where 200 kg/s are wanted."""
    defaults = {
        "junction": [junction(1), junction(2)],
        "pipe": [pipe()],
        "receipt": ["1 1 0 500 0 1 1 1", "2 2 0 500 0 1 1 3"],
        "delivery": ["1 2 0 999 200 0 1"],
    }
    lines = ["function mgc = two-nodes", settings]
    for name, rows in (defaults | tables).items():
        lines += [(above or {}).get(name, ""), f"mgc.{name} = [", *rows, "];"]
    return "\n".join([*lines, "end", ""])
