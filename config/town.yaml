# The town, which has every kind of component: interlink run --configfile config/town.yaml
study: town
case: resources/cases/town

variants: [full]
custom_variants:
  no_battery:
    - {table: stores, kind: battery, remove: true}
  big_heat_pump:
    - {table: converters, kind: heat pump, column: input_max, scale: 1.5}

sweeps:
  carbon_price: {setting: co2_price, set: [0, 150, 300]}

transient_gas: {}               # a schedule that holds between the hours, and its price

solver:
  gap: 0.002
  heuristics: "off"             # HiGHS solves this case several times faster without them
