import pandas as pd
import pytest
from support import write_case

from interlink import SolveSettings, load_case
from interlink.analysis.backtest.history import load_history
from interlink.analysis.backtest.run import run_days
from interlink.analysis.backtest.settings import Backtest
from interlink.analysis.backtest.winds import wind_table
from interlink.formats.reading.dialect import Dialect

HOURS = pd.date_range("2020-01-01", "2020-08-31 23:00", freq="h", name="time")
DAY = "2020-08-10"


class Bench:
    """One hour with a demand of 100 MW, and a unit that costs 300 to run and 10 per MWh.

    The forecast is always 100 MW. On 51 of the 202 training days 50 MW came, and on the day itself 60 MW.
    """

    def __init__(self, folder):
        self.folder, self.day = folder, DAY
        self.tables = {
            "buses": "bus|A",
            "units": "unit,bus,p_max_mw,cost_no_load,cost_linear,initial_status_h|G,A,100,300,10,-1",
            "wind_farms": "farm,bus,capacity_mw|W,A,100",
            "wind_forecast": "period,W|1,0",
            "power_demand": "period,A|1,100",
        }
        self.forecast, self.actual = (pd.DataFrame({"W": 100.0}, HOURS) for _ in range(2))
        self.actual[(HOURS.day_of_year % 4 == 1) & (HOURS.day_of_year <= 202)] = 50.0
        self.actual.loc[DAY] = 60.0

    def section(self, **keys):
        self.forecast.to_csv(self.folder / "forecast.csv")
        self.actual.to_csv(self.folder / "actual.csv")
        return {
            "forecast": str(self.folder / "forecast.csv"),
            "actual": str(self.folder / "actual.csv"),
            "train": {"start": "2020-01-01", "stop": "2020-07-20"},
            "days": [DAY],
            "shed_cost": {"power": 1000},
            "scenarios": 2,
        } | keys

    def case(self):
        return load_case(write_case(self.folder / "case", **self.tables))

    def winds(self, **keys):
        case, settings = self.case(), Backtest(**self.section(**keys))
        return case, settings, wind_table(case, settings, *load_history(case, settings, Dialect()))

    def run(self, **keys):
        case, settings, winds = self.winds(**keys)
        return run_days(case, settings, SolveSettings(solver="highs"), winds, settings.days)


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)
