# Does interval scheduling pay? Half a year of days under every policy. See docs/backtest.md.
study: backtest
case: resources/cases/six_bus
variants: [full]
width: 0.2                      # of the policy `band`

backtest:
  history: rts-gmlc             # study profiles, not metered output
  columns: {W1: 122_WIND_1}     # scaled to W1's capacity
  train: {start: 2020-01-01, stop: 2020-06-30}
  days: {start: 2020-07-01, stop: 2020-12-31}
  policies: [forecast, reserve, band, calibrated, stochastic]
  shed_cost: {power: 1000, heat: 500, gas: 50}
  coverages: [0.9, 0.7, 0.5]
  scenarios: 5
  fairness: {quick_start: true, foresight_hours: 4, every: 10}
  gap: 0.02                     # of a plan to its relaxation; plans end far closer to the best
  batch_days: 8

solver:
  name: highs
  time_limit: 60                # seconds per search; the tables flag a row that it cuts short
