"""One window's problem. After its look-ahead the binaries are fractions, and what it leaves is priced."""

from dataclasses import replace

import numpy as np

from interlink.case import Case
from interlink.case.windows import stocks, without_final_stocks
from interlink.solve.methods.rolling.guide import Guide
from interlink.solve.methods.rolling.horizon import Horizon, Span
from interlink.solve.methods.rolling.stocks import emission_rows, periodic_stocks, stock_rows
from interlink.solve.problem import Problem
from interlink.solve.program import Program, Rows

# A stock may miss its aim by any amount, at a price that rises in steps. Their widths are shares of the most
# that the guide moves it within a window's sight, and their prices shares of what it is usually worth.
_WIDTHS = np.array([0.25, 0.75, 1.0, np.inf])
_PRICES = np.array([0.02, 0.2, 1.0, 4.0])
_LEAST_MOVE = 0.05  # of the highest aim
_PLAY = 1e-3  # of a periodic stock, since the pressures that give all pipes theirs exactly are hard to find


def window_problem(horizon: Horizon, piece: Case, span: Span, guide: Guide | None) -> Problem:
    """The problem of a `span` of a `horizon`, whose case is `piece`. One that sees the end has no `guide`."""
    budget = piece.co2_limit_t
    if guide:
        piece = replace(without_final_stocks(piece), co2_limit_t=None if horizon.can_capture else budget)
    problem = horizon.problem(piece)
    problem.program = with_fractions(problem.program, span.seen - span.exact)
    decisions = problem.decisions
    problem.decisions = replace(decisions, planned=decisions.planned & problem.program.integer[decisions.on])
    if guide:
        add_aims(problem, len(piece.periods), guide, span.seen, horizon.sight, budget)
    elif span.start:
        _close_periodic_stocks(problem, periodic_stocks(horizon.case))
    return problem


def _close_periodic_stocks(problem: Problem, periodic: np.ndarray) -> None:
    """They must end no lower than they opened. To end higher is dear, but leaves the window a schedule."""
    case, program = problem.scaled, problem.program
    rows, constants = stock_rows(problem, len(case.periods))
    least = np.concatenate(
        [[], *(case.values(table.name, final.name)[-1] for table, _, final in stocks(case))]
    )
    rows = replace(rows, upper=(1 + _PLAY) * least - constants).take(periodic)
    problem.program = program.with_soft_rows(rows, _PRICES[-1] * np.abs(program.cost).max(), [-1])


def with_fractions(program: Program, count: int) -> Program:
    """`program` with fractions in place of the binaries of its last `count` periods."""
    periods, exact = program.periods, program.periods - count
    integer = program.integer.copy()
    integer[program.binaries.reshape(-1, periods)[:, exact:]] = False
    return replace(
        program,
        integer=integer,
        commitment=program.commitment[integer[program.commitment]],
        exclusive=program.exclusive.reshape(-1, periods, 2)[:, :exact].reshape(-1, 2),
        fractional_periods=count,
    )


def add_aims(problem: Problem, period: int, guide: Guide, end: int, sight: int, budget: float | None) -> None:
    """Add a row for each stock: what is left, plus what it falls short by, less its surplus, is its aim.

    Args:
        problem: The one to change.
        period: Its period at whose end the stocks are judged.
        guide: Gives the aims and their prices.
        end: That period in the whole horizon.
        sight: How many periods a window sees.
        budget: The CO₂ that may still be emitted when the problem begins, if there is a limit.
    """
    program, (rows, constants) = problem.program, stock_rows(problem, period)
    if budget is not None:
        emitted = emission_rows(problem).charges(np.ones(program.periods), program.size)
        columns = np.flatnonzero(emitted)
        rows += Rows.dense(columns[None], -emitted[columns][None], 0.0, 0.0)
        constants = np.append(constants, budget)
    count, aims = len(rows), guide.aims[:, : len(rows)]
    moves = np.maximum(np.abs(aims[sight:] - aims[:-sight]).max(axis=0), _LEAST_MOVE * aims.max(axis=0))
    widths = np.outer(_WIDTHS, np.maximum(moves, 1e-9))
    values, extra = guide.values[end, :count], np.outer(_PRICES, guide.prices[:count])
    short, surplus = values + extra, values - extra
    if budget is not None:  # it never pays to emit for its own sake
        surplus[:, -1] = np.maximum(surplus[:, -1], 0.0)
    rows = replace(rows, lower=aims[end] - constants, upper=aims[end] - constants)
    prices, signs = np.vstack([short, -surplus]), [1] * len(short) + [-1] * len(surplus)
    problem.program = program.with_soft_rows(rows, prices, signs, (0.0, np.vstack([widths, widths])))
