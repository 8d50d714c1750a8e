# A small study that uses every rule: snakemake --cores 2 --configfile config/test.yaml
study: test
case: resources/cases/six_bus

variants: [full, no_hes]
front_variants: [full]
weights: [0, 1]
deviation_shares: [0.5]

paper_gas:
  grid: 4
  gap: 0.01
  heuristics: "off"

wind_paths:
  inside: 3
  outside: 1
  batches: 1
