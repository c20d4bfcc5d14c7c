import shlex

import pytest

from tests.pages import chromium, open_page
from wastetwin.cli import main

__all__ = ["chromium", "open_page"]


@pytest.fixture
def typed(capfd, tmp_path, monkeypatch):
    """Runs a command line in an empty folder, and gives all that it printed."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        program, *arguments = shlex.split(line, comments=True)
        assert program == "wastetwin"
        capfd.readouterr()
        found = main(arguments)
        told = "".join(capfd.readouterr())
        assert found == status, told
        return told

    return run
