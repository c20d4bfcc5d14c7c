"""The default sensitivity study, planning included, on two cores."""

import json

import pytest

from benchmarks.processes import measure


@pytest.mark.usefixtures("compiled")
def test_the_town_takes_a_minute(timed, benchmark, tmp_path):
    town, out = tmp_path / "town", tmp_path / "out"
    measure("generate", "town", town)
    [study] = timed(lambda: measure("sensitivity", town, "--out", out))
    results = json.loads((out / "results.json").read_text())
    benchmark.extra_info["factors"] = len(results["sobol"])
    assert all(results[part] for part in ("tornado", "sweeps", "morris", "sobol"))
    assert study.seconds <= 60
