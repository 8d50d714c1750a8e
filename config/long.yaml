# For weeks, months or a year, solved in windows. Name your own case:
#   interlink run --configfile config/long.yaml --config case=path/to/case
# Variants and sweeps of your own go here as in config.yaml.
study: long
case: resources/cases/six_bus

variants: [full, no_hes, no_chp, no_linepack]
replay: none

solver:
  window: 24                    # hours
  gap: 0.01                     # of each window
