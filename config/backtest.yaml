# Which policy pays, and what are linepack and hydrogen storage worth? See docs/backtest.md.
study: backtest
case: resources/cases/six_bus
variants: [full]
width: 0.2                      # of the policy `band`

# Gas is nominated a day ahead, hour by hour. The imbalance prices are assumed: gas beyond a well's
# nomination costs 30 % more than its price, and gas left untaken is credited at 30 % less.
custom_variants:
  nominated:
    - {table: wells, column: day_ahead, set: true}
    - table: wells
      insert:
        - {well: S1_short, node: N4, supply_max: 3500, cost: 1.56}
        - {well: S1_long, node: N4, supply_min: -3500, supply_max: 0, cost: 0.84}
        - {well: S2_short, node: N6, supply_max: 4000, cost: 1.95}
        - {well: S2_long, node: N6, supply_min: -4000, supply_max: 0, cost: 1.05}

backtest:
  variant: nominated
  history: rts-gmlc             # study profiles, not metered output
  columns: {W1: 122_WIND_1}     # scaled to W1's capacity
  series:
    power_demand:               # the case's demand is the forecast, and errs as area 1's "same as yesterday"
      history: rts-gmlc
      columns: {B3: 1, B4: 1, B5: 1}
      persistence: true
      relative: true
  train: {start: 2020-01-01, stop: 2020-06-30}
  days: {start: 2020-07-01, stop: 2020-12-31}
  policies: [forecast, reserve, band, calibrated, stochastic]
  shed_cost: {power: 1000, heat: 500, gas: 50}
  coverages: [0.9]
  scenarios: 5
  worth: {of: [linepack, hes], policies: [forecast]}
  gap: 0.02                     # of a plan to its relaxation
  batch_days: 8

solver:
  name: highs
