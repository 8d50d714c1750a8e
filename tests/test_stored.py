"""Files as each format version wrote them. Never regenerate these: add a folder for a new version."""

import pytest
from support import ROOT

from interlink import audit_result, load_case, load_result, solve_case

STORED = ROOT / "tests" / "stored" / "version_1"
# Gas costs 100. Demand takes 10 and heat 4. The unit burns 0.2 per MWh, and gives 52 MWh at lower wind.
# At upper wind it gives 38, less the 4 that the store makes of the surplus of 10.
COSTS = {"lower": 100 * (14 + 0.2 * 52), "upper": 100 * (14 + 0.2 * 34)}


def test_a_stored_result_opens_whole_and_passes_the_audit():
    result = load_result(STORED / "result")
    assert result.cost == pytest.approx(COSTS)
    assert result.settings.wind == "interval"
    assert list(result.table("hydrogen_store", "level", "upper")["H"]) == pytest.approx([8, 0])
    assert audit_result(load_case(STORED / "case"), result).passed


def test_a_stored_case_gives_the_same_answer():
    assert solve_case(load_case(STORED / "case"), wind="interval").cost == pytest.approx(COSTS)
