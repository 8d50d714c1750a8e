# The default study. docs/workflow.md explains every key; a section that is left out is not run.
study: six_bus                  # results go to results/six_bus
case: resources/cases/six_bus   # a folder of tables, or one workbook

# Each variant is solved at the lower, forecast and upper wind, and as an interval at weight 1.
variants: all                   # or a list: full, no_hes, no_chp, no_linepack, no_hes_chp, ...
width: 0.2                      # the wind lies within ±20 % of its forecast
claims: true                    # test the paper's claims, and show the verdicts on the page

# Your own questions. Each is solved, audited and compared with the full system.
# custom_variants:
#   big_store:
#     - {table: hydrogen_stores, column: level_max_mwh, scale: 2}
# sweeps:
#   gas_price: {table: wells, column: cost, scale: [0.8, 1, 1.2]}

# The front of average cost against deviation.
front_variants: [full, no_hes]
weights: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]
deviation_shares: [0.2, 0.4, 0.5, 0.6, 0.8]   # limits, as shares of the deviation at weight 1
deviation_limits: []                          # limits, in the case's currency

width_sweep:
  variants: [full]
  widths: [0.1, 0.2, 0.3, 0.4, 0.5]

# The paper's inexact gas model at forecast wind, for comparison.
paper_gas:
  variants: [full, no_linepack]
  grid: 10
  gap: 0.0001
  heuristics: "off"             # HiGHS solves this case several times faster without them

# Do the pressures keep their limits between the hours, and what does it cost to make them?
replay: main                    # all also replays fronts, widths and sweeps; none replays nothing
transient_gas:
  variants: [full]

# Does the interval hold? Random wind paths inside and outside the bounds.
wind_paths:
  variant: full
  inside: 60
  outside: 20
  seed: 0
  correlation_hours: 6
  batches: 2

# What if something fails? Each component in turn, with and without the two kinds of storage.
security:
  variants: [full, no_linepack, no_hes]
  periods: [trough, peak]       # of the demand for power
  hours: 4
  secure_variants: [full]       # the price of N-1
  emergency_factor: 1.25        # assumed, for a case that gives no emergency limits

# Does planning for uncertainty pay? These 8 days are too few to rank; backtest.yaml has 184.
backtest:
  only_for: six_bus             # another case needs its own history; see docs/backtest.md
  history: rts-gmlc             # study profiles, not metered output
  columns: {W1: 122_WIND_1}
  train: {start: 2020-01-01, stop: 2020-06-30}
  days: {start: 2020-07-01, stop: 2020-12-31, step: 23}
  policies: [forecast, reserve, band, calibrated, stochastic]
  shed_cost: {power: 1000, heat: 500, gas: 50}
  gap: 0.02

solver:
  name: auto                    # auto, highs or gurobi
  gap: 0.0001                   # null lets a search on exact gas stop sooner, at 0.0005
  prove: null                   # 0.002 works until the proven gap is 0.2 %, or stops gaining
  time_limit: null              # seconds per solve
  threads: 1
  tighten: 0                    # rounds of bound tightening: a smaller proven gap, but slower
  tighten_forecast: 2           # the same for the forecast solves, on which the savings rest
  heuristics: auto
  seed: 0

# What one solve asks a cluster for.
resources:
  mem_mb: 2000
  runtime_minutes: 5
