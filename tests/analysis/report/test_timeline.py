from wastetwin.analysis.report.parts.crew_lanes import shift_groups
from wastetwin.analysis.report.parts.timeline import Group, Lane, Span, Timeline
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.read.scenario_file import with_overrides
from wastetwin.twin.days import calm_day, recorded_day
from wastetwin.twin.events import Event
from wastetwin.twin.replay import replay_day


def groups_of(scenario, plan, day):
    events = [Event(*row) for row in replay_day(scenario, plan, day).events.itertuples(index=False)]
    return list(shift_groups(scenario, plan, check_plan(scenario, plan), events))


def test_the_calm_days_queue_shows_in_the_replay_but_not_in_the_plan(hamlet, hamlet_plan):
    morning, _ = groups_of(hamlet, hamlet_plan, calm_day(hamlet))
    truck = morning.lanes[0]
    assert truck.planned == [("drive", 480, 592), ("collect", 492, 550), ("handle", 562, 572)]
    assert truck.replayed[2:] == [("wait", 562, 570), ("handle", 570, 580)]
    assert truck.bands == [("open", 480, 630), ("grace", 630, 660)]
    assert truck.ends == ["09:52", "10:00"]


def test_the_heavy_day_shows_the_overflow_the_handover_and_the_giving_up(hamlet, hamlet_plan):
    day = recorded_day(hamlet, [500, 700, 300, 100, 400, 400])
    morning, midday = groups_of(hamlet, hamlet_plan, day)
    assert morning.lanes[0].replayed[-1].kind == "overflow"
    assert midday.lanes[0].replayed[1] == ("wait", 630, 652)
    assert midday.lanes[0].replayed[-1].kind == "give-up"


def test_a_break_shows_in_the_plan_and_in_the_replay(hamlet, hamlet_plan):
    rest = {"earliest": "08:05", "latest": "08:10", "duration_min": 5}
    town = with_overrides(hamlet, {"shifts.morning.breaks": [rest]})
    truck = groups_of(town, hamlet_plan, calm_day(town))[0].lanes[0]
    for spans in (truck.planned, truck.replayed):
        assert {("wait", 480, 485), ("rest", 485, 490)} <= set(spans)


def test_the_axis_runs_on_past_midnight():
    night = Span("drive", 22 * 60 + 30, 28 * 60)
    timeline = Timeline([Group("Night", [Lane("truck", planned=[night])])])
    assert timeline.tick_labels[:4] == ["22:00", "23:00", "24:00", "01:00+1"]
    assert timeline.position(night) == "left:8.33%;width:91.67%"
