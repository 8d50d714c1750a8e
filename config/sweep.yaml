# A sweep for a cluster: 101 weights × 8 variants × 5 widths. See docs/cluster.md.
study: sweep
case: resources/cases/six_bus

variants: all
width: 0.2
weights: {start: 0, stop: 1, step: 0.01}

width_sweep:
  variants: all
  widths: [0.1, 0.2, 0.3, 0.4, 0.5]
  whole_front: true

resources:
  mem_mb: 1000
  runtime_minutes: 2
