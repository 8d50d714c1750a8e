# The town on an uncertain day: interlink run --configfile config/town_risk.yaml
study: town_risk
case: resources/cases/town_risk

variants: [full]
width: 0.2                      # of the wind; the case's bands.csv has those of sun and demand

plans:
  budgets: [2, 8]               # how many values may differ from the forecast
  cvar_weights: [0, 0.5]        # over the case's scenarios of prices, sun and demand
  cvar_level: 0.8

transient_gas: {}               # a schedule that holds between the hours, and its price

solver:
  gap: 0.005
  heuristics: "off"             # HiGHS solves this case several times faster without them
