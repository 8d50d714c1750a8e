"""What passes from period to period in a model: the stock of each store and pipe, and CO₂. In model units."""

import numpy as np
import pandas as pd
import pyomo.core as pyo

from interlink.case import Case
from interlink.case.windows import stocks
from interlink.solve.problem import Problem
from interlink.solve.program import Rows


def stock_rows(problem: Problem, *periods: int) -> tuple[Rows, np.ndarray]:
    """Each stock of `problem` at the end of each of `periods`, as rows and their constants."""
    case, reported = problem.scaled, problem.ledger.reported
    held = [
        (reported[table.component, initial.carries], name)
        for table, initial, _ in stocks(case)
        for name in getattr(case, table.name).index
    ]
    return problem.compiled.linear(terms[name, t] for t in periods for terms, name in held)


def emission_rows(problem: Problem) -> Rows:
    """The tonnes of CO₂ in each period of `problem`."""
    case, hourly = problem.case, problem.ledger.hourly_co2
    return problem.compiled.linear(pyo.quicksum(hourly[t]) * case.step_hours for t in case.periods)[0]


def periodic_stocks(case: Case) -> np.ndarray:
    """Which stocks of `case` have no initial value."""
    parts = (getattr(case, table.name)[initial.name] for table, initial, _ in stocks(case))
    return np.isnan(np.concatenate([[], *parts]))


def final_values(problem: Problem) -> np.ndarray:
    """What the cost of `problem` itself gives for a unit of each stock."""
    parts = (getattr(problem.scaled, table.name)["final_value"] for table, _, _ in stocks(problem.scaled))
    return np.nan_to_num(np.concatenate([[], *parts]))


def stock_values(problem: Problem, duals: np.ndarray) -> np.ndarray:
    """What one more unit of each stock before each period saves, by the `duals` of an LP of `problem`."""
    case = problem.scaled

    def of(family: str, names: pd.Index | pd.Series) -> np.ndarray:
        balance = problem.block.component(f"{family}_balance")
        rows = problem.compiled.rows(balance[name, t] for t in case.periods for name in names)
        return duals[rows].reshape(len(case.periods), -1)

    values = [np.zeros((len(case.periods), 0))]
    for table, _, _ in stocks(case):
        frame = getattr(case, table.name)
        if table.ends:  # a pipe's gas comes out at both its ends
            values.append(np.mean([of("gas", frame[end]) for end in table.ends], axis=0) / case.step_hours)
        else:
            loss = case.values(table.name, "loss_per_hour") if "loss_per_hour" in frame else 0.0
            values.append(-of(table.component, frame.index) * (1 - loss) ** case.step_hours)
    return np.hstack(values)
