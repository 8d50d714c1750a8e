import random

import pytest
from importers.fuzz import SEEDS, is_imported, mutate


@pytest.mark.parametrize("format", SEEDS)
@pytest.mark.slow_after(1)
def test_a_damaged_file_is_imported_or_plainly_refused(tmp_path, format):
    assert is_imported(format, SEEDS[format], tmp_path)
    texts = [
        mutate(SEEDS[format], random.Random(seed)) for seed in range(60 if format == "pandapipes" else 150)
    ]
    assert {is_imported(format, text, tmp_path) for text in texts} == {True, False}
