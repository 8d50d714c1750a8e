"""Switch off each stage of a route in turn. A stage that the full route spends no time in is passed over."""

import sys
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

from measure import print_row

from interlink import SolveSettings, load_case, solve_case
from interlink.case import apply_variant
from interlink.errors import NoScheduleError
from interlink.solve import search
from interlink.solve.milp import staged
from interlink.solve.route import route_for

NOTICEABLE = 0.02  # of the solve's time
SPENT = Counter()


def timed(key, stage):
    def run(state):
        started = time.process_time()
        found = stage(state)
        SPENT[key] += time.process_time() - started
        return found

    return run


def main(folder: Path, gap: float | None, without: str) -> None:
    for field, stages in (("stages", search.STAGES), ("milp", staged.STAGES)):
        stages.update({name: timed((field, name), stage) for name, stage in stages.items()})
    case, settings = load_case(folder), SolveSettings(solver="highs", gap=gap, without=without)
    route = route_for(apply_variant(case, settings.without), settings)

    def row(label, route, limit=None):
        started = time.process_time()
        try:
            summary = solve_case(case, settings, route=route, time_limit=limit).summary
            figures = (
                f"{summary['objective']:,.0f}",
                "none" if summary["gap"] is None else f"{summary['gap']:.2%}",
            )
        except NoScheduleError:
            figures = "no schedule", "–"
        print_row(folder.name, label, f"{time.process_time() - started:.1f}", *figures)
        return time.process_time() - started

    started = time.monotonic()
    seconds = row("none", route)
    patience = 3 * (time.monotonic() - started) + 20
    for field, name in [key for key, spent in SPENT.items() if spent > NOTICEABLE * seconds]:
        if name != "milp":
            left = tuple(other for other in getattr(route, field) if other != name)
            row(name if field == "stages" else f"milp: {name}", replace(route, **{field: left}), patience)


if __name__ == "__main__":
    main(Path(sys.argv[1]), float(sys.argv[2]) or None, "".join(sys.argv[3:]))
