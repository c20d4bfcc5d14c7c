"""Times real commands, each in a process of its own. Run on a quiet machine: `make bench`."""

import pytest

from benchmarks.processes import measure
from tests.conftest import public_data

__all__ = ["public_data"]


@pytest.fixture(scope="session")
def compiled(tmp_path_factory):
    """Makes sure that the kernels are in the cache, so that no benchmark pays for them."""
    out = tmp_path_factory.mktemp("warm-up")
    measure("demo", "--out", out, "--iterations", 100, "--days", 2)


@pytest.fixture
def timed(benchmark):
    """Runs work that gives a Measurement under pytest-benchmark, and notes the peak memory."""

    def run(work, rounds=1):
        measurements = []
        benchmark.pedantic(lambda: measurements.append(work()), rounds=rounds, iterations=1)
        benchmark.extra_info["peak_mib"] = round(max(it.peak_mib for it in measurements))
        return measurements

    return run


def pytest_terminal_summary(terminalreporter, config):
    """pytest-benchmark's own table has times only."""
    for result in config._benchmarksession.benchmarks:
        figures = ", ".join(f"{name} = {value}" for name, value in result.extra_info.items())
        terminalreporter.write_line(f"{result.name}: {figures}")
