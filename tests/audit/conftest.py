import functools

import pytest
from audit import worked


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The case and result of a worked example, by name."""
    return functools.cache(lambda name: getattr(worked, name)(tmp_path_factory.mktemp(name)))
