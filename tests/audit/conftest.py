import functools

import pytest
from audit import worked, worked_carriers

EXAMPLES = vars(worked) | vars(worked_carriers)


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The case and result of a worked example, by name."""
    return functools.cache(lambda name: EXAMPLES[name](tmp_path_factory.mktemp(name)))
