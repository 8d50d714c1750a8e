name: town
description: >-
  A cold, bright day in a small town with power, heat, gas and hydrogen. Every figure is invented, to show
  each kind of component at work. It describes no real place.
step_hours: 2
gas_unit: t
pressure_unit: bar
currency: EUR
gas_mwh: 13.1
gas_co2: 2.65
co2_price: 70
co2_limit_t: 167
shed_cost: {power: 3000, heat: 800, gas: 12000, hydrogen: 500}
