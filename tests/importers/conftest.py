import pytest
from importers.samples import Imported

from interlink.errors import InputError


@pytest.fixture
def imported(tmp_path):
    return lambda format, text, **options: Imported(tmp_path, format, text, **options)


@pytest.fixture
def refusal(tmp_path):
    """The message with which a text is refused. It names the file, and nothing is written."""

    def refuse(format, text):
        with pytest.raises(InputError) as caught:
            Imported(tmp_path, format, text)
        assert all(fault.startswith(str(tmp_path / "source.")) for fault in caught.value.faults)
        assert not (tmp_path / "case").exists()
        return str(caught.value)

    return refuse
