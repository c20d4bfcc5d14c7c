import csv
import io
import math
import tomllib

from hypothesis import given
from hypothesis import strategies as st

from wastetwin.scenarios.write import defaults, haul_defaults
from wastetwin.scenarios.write.files import stops_text
from wastetwin.scenarios.write.fleet import Workload, vehicles_needed, work_cost
from wastetwin.scenarios.write.toml_text import Noted, Section, scenario_text

TEXT = st.text("a1 .=#[]{},'\"\\\t\r\n\0\x1b\x7f\x85\u2028é수🗑")


@given(TEXT, TEXT, TEXT.filter(bool))
def test_any_text_reads_back_as_key_value_comment_or_guess(key, value, remark):
    entries = {key: Noted([value, {key: value}], remark)}
    text = scenario_text([Section(("depots", key), entries, remark, guess=remark)], {})
    assert tomllib.loads(text) == {
        "depots": {key: {key: [value, {key: value}]}},
        "guesses": {f"depots.{key}": remark},
    }


def test_a_name_that_is_not_unicode_is_still_written():
    text = scenario_text([Section((), {"name": "caf\udce9"}, "caf\udce9")], {})
    assert tomllib.loads(text.encode().decode()) == {"name": "caf?"}


def test_guesses_are_marked_where_they_stand_and_listed_at_the_end():
    sections = [Section(("rules",), {"a": True}, guess="Why."), Section((), {"format": 1})]
    text = scenario_text(sections, {"kg": "How."})
    assert text.startswith(
        "format = 1\n\n# GUESS stops.kg: How.\n\n# GUESS: Why.\n[rules]\na = true"
    )
    assert tomllib.loads(text)["guesses"] == {"stops.kg": "How.", "rules": "Why."}


def test_stops_have_only_their_filled_columns_in_the_usual_order():
    stops = [
        {"kg": 100.0, "id": "a", "label": 'The "Ship",\nQuay', "width_m": None, "x": 0},
        {"kg": 0.25, "id": "b", "latest": math.nan, "x": -1.5},
    ]
    assert list(csv.reader(io.StringIO(stops_text(stops)))) == [
        ["id", "label", "x", "kg"],
        ["a", 'The "Ship", Quay', "0", "100"],
        ["b", "", "-1.5", "0.25"],
    ]


def test_fleet_and_cost_by_hand():
    # 10 trips of 5,600 kg; 30 + 10 * 2 * 3 = 90 km take 360 min; with service and tipping, 1,120.
    work = Workload(56_000, service_min=600, round_km=30, tip_km=3, depot_km=5, unload_min=16)
    # A shift leaves 480 - 40 min, and 1.25 * 1,120 / 440 = 3.2.
    assert vehicles_needed(work, defaults.COMPACTOR, defaults.DAY) == 4
    # Four crews add 40 km and 160 min.
    assert work_cost(work, defaults.COMPACTOR, 4) == 4 * 110 + 130 * 1.9 + 1280 / 60 * 66


def test_a_city_gets_more_presses_and_wagons():
    daily_kg = 150 * haul_defaults.PACK_KG  # five presses and two cranes
    assert haul_defaults.sized_for(haul_defaults.HAUL, daily_kg).values["pack_min"] == 2
    assert haul_defaults.sized_for(haul_defaults.TRAIN, daily_kg).values["capacity_packs"] == 80
