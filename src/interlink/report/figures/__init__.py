"""A study's figures, as PNG and PDF."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.text import Text

from interlink.analysis.study import Study
from interlink.case import Case
from interlink.errors import InputError
from interlink.files import atomic_path
from interlink.report.catalog import FIGURE_FORMATS, FIGURES, caption
from interlink.report.figures import (
    accounts,
    backtest,
    balances,
    durations,
    failures,
    gas,
    inputs,
    intervals,
    networks,
    paths,
    plans,
    prices,
    replay,
    stores,
    sweeps,
    units,
    wind,
)
from interlink.report.figures.canvas import Drawing, NothingToDraw, Sheet, notice, theme
from interlink.report.figures.lettering import CODE_POINT, fonts_for

_PAINTERS: dict[str, Callable[[Study], Drawing]] = {
    "networks": networks.draw_networks,
    "demand_wind": inputs.draw_demand_wind,
    "dispatch": balances.draw_dispatch,
    "heat_balance": partial(balances.draw_balance, carrier="heat"),
    "gas_balance": partial(balances.draw_balance, carrier="gas"),
    "hydrogen_balance": partial(balances.draw_balance, carrier="hydrogen"),
    "commitment": units.draw_commitment,
    "chp_region": units.draw_chp_region,
    "hydrogen": stores.draw_hydrogen,
    "stores": stores.draw_stores,
    "emissions": balances.draw_emissions,
    "curtailment": wind.draw_curtailment,
    "gas_network": gas.draw_gas_network,
    "gas_physics": gas.draw_gas_physics,
    "replay": replay.draw_replay,
    "prices": prices.draw_prices,
    "durations": durations.draw_durations,
    "cost_intervals": intervals.draw_cost_intervals,
    "cost_by_kind": accounts.draw_cost_by_kind,
    "savings": accounts.draw_savings,
    "saving_by_kind": accounts.draw_saving_by_kind,
    "front": intervals.draw_front,
    "width_sweep": intervals.draw_width_sweep,
    "sweeps": sweeps.draw_sweeps,
    "wind_path_costs": paths.draw_wind_path_costs,
    "plans": plans.draw_plans,
    "worst_outcome": plans.draw_worst_outcome,
    "failures": failures.draw_failures,
    "backtest": backtest.draw_backtest,
}


def write_figures(
    study: Study, folder: str | Path, names: Iterable[str] = FIGURES, promised: Collection[str] = ()
) -> None:
    """Write the figures of `study` with these `names` to `folder`, in both formats.

    One that has nothing to show gets no file, or a one-line notice if a workflow has `promised` it.
    A PNG file carries its caption as `Description`, or the notice as `Warning`, for the HTML page.
    """
    names = list(names)
    if unknown := [name for name in names if name not in FIGURES]:
        raise InputError(f"figure: {name!r} is not one of {', '.join(FIGURES)}" for name in unknown)
    with styled(*dict.fromkeys([study.case, *map(study.case_of, study.variants)])):
        for name in names:
            _write_figure(study, Path(folder), name, name in promised)


@contextmanager
def styled(*cases: Case) -> Iterator[None]:
    """The figures' own settings, with fonts for the cases' names. A user's matplotlibrc changes nothing."""
    fonts = list(dict.fromkeys(font for case in cases for font in fonts_for(case)))
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(theme() | {"font.family": fonts})
        yield


def draw(study: Study, name: str) -> Drawing:
    """The figure `name` of `study`, laid out once and for all: saving would do so again for each format."""
    figure, note = _PAINTERS[name](study)
    if isinstance(figure, Sheet) and figure.averaged_over:
        note += f" Values over time are the means of each {figure.averaged_over}."
    if any(CODE_POINT.search(text.get_text()) for text in figure.findobj(Text)):
        note += " A character that no installed font has is written as its code point, such as ‹4E2D›."
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    return Drawing(figure, note)


def _write_figure(study: Study, folder: Path, name: str, promised: bool) -> None:
    try:
        figure, note = draw(study, name)
        about = {"Description": f"{caption('figure', name)} {note}".strip()}
    except NothingToDraw as reason:
        if not promised:
            for suffix in FIGURE_FORMATS:  # an earlier run may have drawn it
                (folder / f"{name}.{suffix}").unlink(missing_ok=True)
            return
        figure, about = notice(f"{FIGURES[name]}: not drawn. {reason}"), {"Warning": str(reason)}
    metadata: dict[str, dict[str, Any]] = {"png": about, "pdf": {"CreationDate": None}}
    for suffix in FIGURE_FORMATS:
        with atomic_path(folder / f"{name}.{suffix}") as temporary:
            figure.savefig(temporary, metadata={"Title": FIGURES[name], **metadata[suffix]})
