import math

import numpy as np
import pytest

from tests.support import HAMLET_CHECK, subset, write_scenario
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.read.scenario_file import load_scenario

TRAVEL = {"kind": "matrix", "file": "matrix.csv"}
DOCUMENT = {
    "travel": TRAVEL,
    "shifts": {"day": {"start": "06:00", "end": "14:00"}},
    "vehicles": {"truck": {"capacity_kg": 100, "speed_kmh": 30}},
    "depots": {"A": {"fleet": {"truck": 1}}},
    "facilities": {"01": {}},
}
LONG = "from,to,km,minutes\na,A,1,5\nA,a,2,1\na,01,3,\n01,a,4,9\nA,01,5,11\n01,A,6,13\n"
KM = [[0, 1, 3], [2, 0, 5], [4, 6, 0]]  # between a, A and 01


@pytest.fixture
def read(tmp_path):
    def table_of(text):
        (tmp_path / "matrix.csv").write_text(text)
        scenario = write_scenario(tmp_path, DOCUMENT, [{"id": "a", "kg": 1}])
        truck, places = scenario.settings.vehicles["truck"], np.arange(3)
        km, minutes = scenario.travel.table(truck, places, places)
        return km.tolist(), minutes.tolist(), scenario.warnings

    return table_of


def test_given_minutes_count_unless_the_vehicle_is_slower(read):
    assert read(LONG) == (KM, [[0, 5, 6], [4, 0, 11], [9, 13, 0]], ())


@pytest.mark.parametrize("corner", ["", "id", "from", "km"])
def test_a_square_table_in_any_order(read, corner):
    km, minutes, warnings = read(f"{corner},01,a,A\nA,5,2,0\na,3,,1\n01,0,4,6\n")
    assert (km, minutes, warnings) == (KM, [[0, 2, 6], [4, 0, 10], [8, 12, 0]], ())


@pytest.mark.parametrize("row", ["", "A,01,,\n"])
def test_a_missing_pair_is_no_way(read, row):
    km, minutes, (warning,) = read(LONG.replace("A,01,5,11\n", row))
    assert (km[1][2], minutes[1][2], km[2][1]) == (math.inf, math.inf, 6)
    assert "such as A to 01." in warning


def test_other_places_and_a_diagonal_are_left_out_and_said(read):
    km, _, warnings = read(LONG + "a,far,9,9\na,a,7,7\na,A,1,5\n")
    assert km == KM
    assert "not used: far." in warnings[0]
    assert "to itself" in warnings[1]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (LONG.replace("01", "1"), r"no row for 01\..*only the matrix has: 1\."),
        (LONG + "a,A,1,6\n", "row 8: row 2 gives other figures from 'a' to 'A'"),
        (LONG.replace(",3,", ",-3,"), "row 4: km is '-3'"),
        (LONG.replace("km", "miles"), "no column 'km'"),
        ("id,a,A,01\na,0,1,x\nA,1,0,1\n01,1,1,0\n", r"row 2 \(id 'a'\): 01 is 'x'"),
        ("id,a,A,01,a\na,0,1,1,0\nA,1,0,1,2\n01,1,1,0,2\n", "more than one column 'a'"),
    ],
)
def test_a_bad_matrix_is_refused(read, text, said):
    with pytest.raises(InputError, match=said):
        read(text)


def test_hamlet_costs_the_same_by_matrix(hamlet, hamlet_copy, hamlet_plan):
    at = dict(zip(hamlet.places.ids, hamlet.places.positions, strict=True))
    rows = (f"{a},{b},{math.dist(at[a], at[b])}\n" for a in at for b in at)
    (hamlet_copy / "matrix.csv").write_text("from,to,km\n" + "".join(rows))
    verdict = check_plan(load_scenario(hamlet_copy, {"travel": TRAVEL}), hamlet_plan)
    assert subset(verdict.metrics, HAMLET_CHECK) == pytest.approx(HAMLET_CHECK)
