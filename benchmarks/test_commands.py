"""The limits that the commands keep, on two cores."""

import json
import statistics

import pytest

from benchmarks.processes import measure

MOST_MIB = 2048
NOTICE = "Compiling"


def test_help_answers_in_half_a_second(timed):
    runs = timed(lambda: measure("--help"), rounds=9)
    assert statistics.median(run.seconds for run in runs) <= 0.5


def test_compiling_takes_90_seconds_once_and_says_so(timed, benchmark, tmp_path):
    """The demo uses every kernel. Compiling is what its first run takes more than its second."""

    def short_demo():
        options = ("--iterations", 100, "--days", 2)
        return measure("demo", "--out", tmp_path / "out", *options, cache=tmp_path / "cache")

    [first], second = timed(short_demo), short_demo()
    benchmark.extra_info["compile_s"] = round(first.seconds - second.seconds, 1)
    assert (first.stderr.count(NOTICE), second.stderr.count(NOTICE)) == (1, 0)
    assert first.seconds - second.seconds <= 90
    assert first.peak_mib <= MOST_MIB


@pytest.mark.usefixtures("compiled")
def test_the_demo_takes_a_minute(timed, tmp_path):
    [demo] = timed(lambda: measure("demo", "--out", tmp_path))
    assert NOTICE not in demo.stderr
    assert demo.seconds <= 60
    assert demo.peak_mib <= MOST_MIB


@pytest.mark.usefixtures("compiled")
def test_the_rest_of_a_day_is_planned_in_5_seconds(timed, tmp_path):
    measure("demo", "--out", tmp_path, "--seconds", 5)
    state = ("--at", "09:00", "--out-of-action", 1)
    runs = timed(lambda: measure("replan", tmp_path / "town", tmp_path / "plan.json", *state), 3)
    assert statistics.median(run.seconds for run in runs) <= 5


@pytest.mark.usefixtures("compiled")
def test_monaco_takes_two_minutes(timed, benchmark, public_data, tmp_path):
    osm = public_data / "real/osm/monaco_2020.osm.pbf"
    town, out = tmp_path / "monaco", tmp_path / "out"
    [both] = timed(
        lambda: measure("new", town, "--osm", osm).then(measure("run", town, "--out", out))
    )
    promised = json.loads((out / "results.json").read_text())["plans"][0]["promised"]
    left = promised["unserved_kg"] / promised["generated_kg"]
    benchmark.extra_info["share_left"] = round(left, 4)
    assert left < 0.01
    assert both.seconds <= 120
    assert both.peak_mib <= MOST_MIB


@pytest.mark.usefixtures("compiled")
def test_the_six_combinations_of_areas_take_five_minutes(timed, benchmark, tmp_path):
    measure("generate", "recyclables", tmp_path / "case")
    [run] = timed(lambda: measure("areas", tmp_path / "case", "--out", tmp_path))
    entries = json.loads((tmp_path / "results.json").read_text())["combinations"]
    benchmark.extra_info["km"] = {it["name"]: round(it["km"]["total"]) for it in entries}
    assert [it["metrics"]["unserved_kg"] for it in entries] == [0] * 6
    assert run.seconds <= 300
    assert run.peak_mib <= MOST_MIB
