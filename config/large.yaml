# For a system of real size, such as 70 units on 90 gas nodes. Name your own case:
#   interlink run --configfile config/large.yaml --config case=path/to/case
# It leaves out what takes hours at that size: a gap of 0.01 %, tightening and the paper's gas model.
study: large
case: resources/cases/six_bus

variants: all
front_variants: [full]
weights: [0, 0.5, 0.6, 0.8, 1]
deviation_shares: [0.5]

transient_gas: {}               # a schedule that holds between the hours, and its price

wind_paths:
  inside: 8
  outside: 4

solver:
  gap: 0.005
  time_limit: 1800              # seconds per solve
