name: zero_pressure
step_hours: 0.25
shed_cost: {power: 1000, gas: 100, heat: 500}
