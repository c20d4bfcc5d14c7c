import tempfile

import pytest

import wastetwin


@pytest.fixture
def imported(tmp_path):
    """Imports a file, and loads the scenario."""

    def run(format_name, file):
        folder = tempfile.mkdtemp(dir=tmp_path)
        return wastetwin.load_scenario(wastetwin.import_(format_name, file, folder).folder)

    return run
