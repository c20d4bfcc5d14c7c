import signal
from dataclasses import replace

import pytest

from tests.support import HAMLET_CALM, HAMLET_HEAVY, subset
from wastetwin.scenarios.faults import InputError
from wastetwin.twin.days import calm_day, random_day, recorded_day
from wastetwin.twin.events import EventLog
from wastetwin.twin.model import DayModel
from wastetwin.twin.replay import replay_day

HEAVY_KG = [500, 700, 300, 100, 400, 400]


def test_calm_day(hamlet, hamlet_plan):
    replay = replay_day(hamlet, hamlet_plan, calm_day(hamlet))
    assert subset(replay.metrics, HAMLET_CALM) == pytest.approx(HAMLET_CALM, rel=1e-12)
    queue = replay.events.query("kind == 'queue'")
    assert queue[["route", "start_min", "end_min"]].to_numpy().tolist() == [[0, 562, 570]]
    assert replay.warnings == ()


def test_heavy_day(hamlet, hamlet_plan):
    replay = replay_day(hamlet, hamlet_plan, recorded_day(hamlet, HEAVY_KG))
    assert subset(replay.metrics, HAMLET_HEAVY) == pytest.approx(HAMLET_HEAVY, rel=1e-12)
    assert replay.left_kg.tolist() == [0, 0, 0, 0, 0, 400]


def test_the_events_tell_why_the_heavy_day_went_wrong(hamlet, hamlet_plan):
    events = replay_day(hamlet, hamlet_plan, recorded_day(hamlet, HEAVY_KG)).events
    trouble = events.query("kind in ('overflow', 'handover', 'left') or note != ''")
    assert list(trouble[["route", "kind", "to_place", "kg", "note"]].itertuples(index=False)) == [
        (0, "collect", "h1", 500, "8.0 min early"),
        (0, "overflow", "h2", 200, ""),
        (0, "unload", "tip", 1000, "forced"),
        (0, "collect", "h2", 200, "called again"),
        (0, "collect", "h3", 300, "30.0 min late"),
        (2, "handover", "yard", 0, ""),
        (0, "home", "yard", 0, "22.0 min of overtime"),
        (2, "give_up", "b1", 400, "serving b2 would bring it home at 12:24, past 12:20"),
        (2, "left", "b2", 400, ""),
        (2, "unload", "tip", 400, "after giving up"),
    ]


@pytest.mark.parametrize("kg", [[1, 2], [-1] * 6, [float("nan")] * 6, [float("inf")] * 6])
def test_unusable_amounts_are_refused(hamlet, kg):
    with pytest.raises(InputError, match="kg"):
        recorded_day(hamlet, kg)


def test_a_negative_day_is_refused(hamlet):
    with pytest.raises(InputError, match="no day -1"):
        random_day(hamlet, 0, -1)


def test_ctrl_c_waits_for_the_end_of_the_day(hamlet, hamlet_plan):
    def interrupt(key, repeat):
        signal.raise_signal(signal.SIGINT)
        return 1.0

    log, day = EventLog(), replace(calm_day(hamlet), service_factor=interrupt)
    with pytest.raises(KeyboardInterrupt):
        DayModel(hamlet, hamlet_plan).run(day, log)
    assert [event.kind for event in log.events].count("home") == 3
