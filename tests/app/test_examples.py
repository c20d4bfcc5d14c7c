"""Each example runs at a tiny size, and its verdicts follow from its figures."""

import re

import pandas as pd
import pytest

from examples import fill_sensors, own_and_hired, pollutants, siting, two_shifts

# Two depots with one truck each, and three customers.
CORDEAU = "2 1 3 2\n0 10\n0 10\n1 3 4 0 5\n2 6 8 0 5\n3 20 5 0 5\n4 0 0 0 0\n5 20 0 0 0\n"


def verdicts(capsys):
    return re.findall(r"^(Agrees|Differs): ", capsys.readouterr().out, re.MULTILINE)


def test_the_sweeps_of_the_own_fleet_and_the_windows(capsys):
    own_and_hired.main(["--cities", "1", "--stops", "3", "--iterations", "30"])
    assert len(verdicts(capsys)) == 8


def test_distance_against_pollutants(tmp_path, capsys):
    (tmp_path / "p01").write_text(CORDEAU)
    pollutants.main([str(tmp_path), "--instances", "p01", "--iterations", "200"])
    assert re.search(r"p01 +30\.0", capsys.readouterr().out)  # 5 + 5 + 10, and 5 + 5
    with pytest.raises(SystemExit):
        pollutants.main([str(tmp_path)])
    assert "does not hold p02" in capsys.readouterr().err


def test_the_three_evolutionary_methods(capsys):
    siting.main(["--sizes", "1", "--generations", "1"])
    assert len(verdicts(capsys)) == 4


def test_a_study_agrees_with_its_own_figures():
    """Its Tables 4 and 5; and the other way round, it does not."""
    columns = {
        "cost": [656, 611, 585, 550, 591, 624, 668, 702, 642, 614, 589, 550, 535, 526, 524, 524],
        "co2_kg": [271, 285, 302, 314, 339, 353, 379, 395, 421, 374, 340, 314, 299, 291, 289, 288],
    }
    columns["inconvenience_min"] = [598, 609, 622, 636, 647, 666, 679, 690]
    columns["inconvenience_min"] += [754, 720, 690, 636, 612, 601, 599, 599]
    settings = [("own vehicles", k) for k in range(8)] + [("window units", k + 1) for k in range(8)]
    table = pd.DataFrame(columns, index=pd.MultiIndex.from_tuples(settings))
    assert all(agrees for _, agrees, _ in own_and_hired.findings(table))
    assert not any(agrees for _, agrees, _ in own_and_hired.findings(1000 - table))


def test_fill_sensors_from_readings_to_their_worth(tmp_path, capsys, monkeypatch):
    quick = {"risk": 0.1, "rhythm": False, "iterations": 5, "warm_up": 0}
    monkeypatch.setattr(fill_sensors, "VARIANTS", {"sensors": quick})
    rows = [
        {"date": date, "sensor": name, "fill": rate * (k % 8) + k % 3, "lon": lon, "lat": 47.4}
        for name, rate, lon in (("slow", 5, 9.3), ("quick", 10, 9.4))
        for k, date in enumerate(pd.date_range("2024-01-01", periods=40))
    ]
    pd.DataFrame(rows).to_csv(tmp_path / "readings.csv", index=False)
    small = ["--runs", "2", "--weeks", "4", "--iterations", "50"]
    fill_sensors.main([str(tmp_path / "readings.csv"), "--out", str(tmp_path), *small])
    printed = capsys.readouterr().out
    fixed, led = map(float, re.search(r"cost +(\S+) +(\S+)", printed).groups())
    worth = float(re.search(r"worth (\S+) CHF", printed)[1])
    assert worth == pytest.approx((fixed - led) * 365.25 / 7 / 2, abs=0.6)


def test_what_drives_the_cost_of_two_shifts(capsys):
    two_shifts.main(["--sizes", "1", "--iterations", "20"])
    assert len(verdicts(capsys)) == 4


def test_the_study_of_two_shifts_agrees_with_its_own_figures():
    """Sample 3 of its Table 7, the directions in its text, and its Table 8."""
    changes = dict(zip(two_shifts.PRICES, [0.9, 23, 2.3, 10.14, 12.3], strict=True))
    changes |= {"capacity": -1, "travel_time": 1, two_shifts.RAIL: 100 * (7.57 / 8.81 - 1)}
    table = pd.DataFrame({3: changes})
    assert all(holds[3] for _, holds in two_shifts.findings(table))
    assert not any(holds[3] for _, holds in two_shifts.findings(-table))
