from tests.week_support import WEEK_PLAN, week
from wastetwin.scenarios.calendar.days import days_of
from wastetwin.scenarios.read.scenario_file import load_scenario
from wastetwin.scenarios.write.day import day_files


def test_a_day_keeps_only_the_cases_that_one_day_can_have(tmp_path):
    cases = {
        "peak": {"demand": {"factor": 2}},
        "level": {"calendar": {"balance": 5}},
        "often": {"streams": {"mixed": {"frequency": 2}}},
    }
    monday, *_ = days_of(week(tmp_path, {"cases": cases}), WEEK_PLAN)
    (folder := tmp_path / "monday").mkdir()
    draft = day_files(monday, folder)
    for name, content in draft.files.items():
        (folder / name).write_bytes(content)
    assert list(load_scenario(folder).settings.cases) == ["peak"]
    assert draft.warnings == ["These cases need the whole calendar, so are left out: level, often."]
