"""The equations of each kind of component. `build_model` calls `add(block, case, ledger)` of each file."""
