import json
from typing import NamedTuple

import pytest

from wastetwin.cli import main


def _refuse_constant(name):
    raise ValueError(f"{name} is not JSON")


class Outcome(NamedTuple):
    status: int
    stdout: str
    stderr: str

    @property
    def json(self):
        """Fails unless standard output is one strict JSON object and nothing else."""
        document = json.loads(self.stdout, parse_constant=_refuse_constant)
        assert isinstance(document, dict)
        return document


@pytest.fixture
def cli(capfd):
    """Runs a command in this process, and catches even what compiled libraries print."""

    def run(*arguments):
        capfd.readouterr()
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capfd.readouterr())

    return run


@pytest.fixture
def snapshot():
    """Everything under a folder, hidden files and empty folders included."""
    return lambda folder: {
        str(path.relative_to(folder)): path.is_file() and path.read_bytes()
        for path in folder.rglob("*")
    }
