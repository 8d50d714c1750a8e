name: test
gas_unit: t
pressure_unit: bar
currency: EUR
