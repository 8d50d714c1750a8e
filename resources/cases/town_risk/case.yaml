name: town_risk
description: >-
  The invented town on an uncertain day. It buys and sells power a day ahead, and pays for its imbalance at prices
  that it does not know yet. Wind, sun and the demand for power may differ from their forecasts.
step_hours: 2
gas_unit: t
pressure_unit: bar
currency: EUR
gas_mwh: 13.1
gas_co2: 2.65
co2_price: 70
co2_limit_t: 167
shed_cost: {power: 3000, heat: 800, gas: 12000, hydrogen: 500}
