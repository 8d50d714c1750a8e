# To follow backtest.yaml: the robust policy beside the others. It is slow, so it takes every twelfth day.
study: backtest_robust

backtest:
  days: {start: 2020-07-01, stop: 2020-12-31, step: 12}
  policies: [forecast, reserve, band, calibrated, stochastic, robust]
  robust_coverage: 0.9
  budgets: [12]                 # of 96 values: one farm and three buses over 24 hours
  worth: null
  batch_days: 1
