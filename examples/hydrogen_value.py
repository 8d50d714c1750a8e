"""What is the hydrogen store of the six-bus case worth? Run this from the top of the repository."""

import interlink

case = interlink.load_case("resources/cases/six_bus")
full = interlink.solve_case(case)
bare = interlink.solve_case(case, without=["hes"])
assert interlink.audit_result(case, full).passed and interlink.audit_result(case, bare).passed

print(f"The store saves {bare.cost['forecast'] - full.cost['forecast']:,.0f} {case.currency} a day.")
print(f"The proven gaps are {full.summary['gap']:.1%} and {bare.summary['gap']:.1%}.")

level = full.table("hydrogen_store", "level")  # a pandas table: periods by stores
price = full.table("bus", "price")["B5"]
print(level.assign(price=price).round(1))
