import json
import re

import pytest

from tests.support import plan_of, route
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.faults import InputError


def feature(number, kind, frequency=0, demand=0):
    properties = {"id": number, "type": kind, "frequency": frequency, "demand": demand}
    return {"properties": properties | {"service": demand}, "geometry": {"coordinates": [9, 45]}}


SMALL = {
    "info": {"numVehicles": 1, "maxDuration": 20, "maxCapacity": 10, "planningHorizon": 4},
    "features": [
        feature(0, "depot"),
        feature(1, "customer", 2.0, 5),
        feature(2, "intermediateFacility"),
    ],
    "duration": [[0, 1, 9], [9, 0, 2], [4, 9, 0]],
}


def day_route(day, visits, number=1):
    return route(*visits, shift="day", depot="0", vehicle="vehicle", number=number, day=day)


def test_the_cost_is_travel_over_all_days(imported, tmp_path):
    (file := tmp_path / "small.geojson").write_text(json.dumps(SMALL))
    verdict = check_plan(imported("pvrpif", file), plan_of(day_route(2, "12"), day_route(4, "12")))
    assert verdict.feasible
    assert (verdict.metrics["cost"], verdict.metrics["collected_kg"]) == (2 * (1 + 2 + 4), 10)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"duration": [[0, 1], [1, 0]]}, "square matrix"),
        ({"info": {"numVehicles": 1}}, "maxDuration"),
        ({"features": [], "duration": []}, "no features"),
        (
            {"features": [feature(0, "depot"), feature(1, "customer", 5), feature(1, "depot")]},
            "each once",
        ),
    ],
)
def test_a_broken_file_is_refused(imported, tmp_path, change, message):
    (file := tmp_path / "small.geojson").write_text(json.dumps(SMALL | change))
    with pytest.raises(InputError, match=message):
        imported("pvrpif", file)


@pytest.mark.parametrize("name", ["Milano_020_4_0", "Torino_050_6_1", "Roma_040_6_8"])
def test_a_published_solution(imported, public_data, name):
    folder = public_data / "benchmarks" / "pvrpif"
    (report,) = (folder / "solutions").glob(f"report_{name}_*")
    tours = re.findall(r"Day: (\d+): Vehicle:(\d+).*?path([^\n]*)", report.read_text(), re.DOTALL)
    routes = [
        day_route(int(day) + 1, re.findall(r"(\d+)\.0", path)[1:-1], int(vehicle) + 1)
        for day, vehicle, path in tours
    ]
    verdict = check_plan(imported("pvrpif", folder / f"{name}.geojson"), plan_of(*routes))
    assert verdict.violations == ()
    assert verdict.metrics["cost"] == pytest.approx(float(report.stem.split("_")[-2]))
