import shlex

import pytest

import wastetwin
from tests.pages import Markup
from tests.support import HAMLET, HAMLET_HEAVY, subset

PLAN, HEAVY = HAMLET / "plan.json", HAMLET / "heavy-day.csv"


@pytest.mark.parametrize("pick", ["typical", "bad", "worst"])
def test_a_picked_day_is_that_notable_day_of_the_stress_test(hamlet, hamlet_plan, pick):
    stressed = wastetwin.stress(hamlet, hamlet_plan, days=41, seed=3)
    picked = wastetwin.replay(hamlet, hamlet_plan, pick=pick, days=41, seed=3)
    assert picked.day_number == stressed.to_dict()["plans"][0]["notable_days"][pick]
    rank = {"typical": 20, "bad": 38, "worst": 40}[pick]
    assert picked.metrics["cost"] == pytest.approx(sorted(stressed.daily["cost"])[rank])


def test_the_command_that_stress_suggests_plays_its_bad_day(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    missing = 'disruptions.missing=[{depot="yard", vehicle="handcart"}]'
    options = [HAMLET, PLAN, "--days", 30, "--seed", 5, "--set", missing]
    hint = cli("stress", *options).stdout.splitlines()[-1]
    replayed = cli(*shlex.split(hint.partition("wastetwin ")[2]), "--json").json
    stressed = cli("stress", *options, "--json").json
    assert replayed["day_number"] == stressed["plans"][0]["notable_days"]["bad"]
    assert replayed["provenance"] == stressed["provenance"]
    assert (tmp_path / "replay" / "replay.html").exists()


def test_the_terminal_the_json_and_the_page_tell_the_same(cli, tmp_path):
    told = cli("replay", HAMLET, PLAN, "--actual", HEAVY, "--json").json["explanation"]
    terminal = cli("replay", HAMLET, PLAN, "--actual", HEAVY, "--out", tmp_path).stdout
    html = (tmp_path / "replay.html").read_text(encoding="utf-8")
    text = Markup(html).text
    for sentence in (*told["summary"], *told["findings"][0]["sentences"]):
        assert sentence in terminal and sentence in text
    ending = text.partition("To repeat this study")[2]
    assert "wastetwin replay SCENARIO PLAN --actual heavy-day.csv" in ending
    assert str(HAMLET) not in html


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
def test_either_engine_gives_the_heavy_day(cli, engine):
    outcome = cli("replay", HAMLET, PLAN, "--actual", HEAVY, "--engine", engine, "--json")
    assert subset(outcome.json["metrics"], HAMLET_HEAVY) == pytest.approx(HAMLET_HEAVY)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pick": "bad", "day": 3}, "--day and --pick"),
        ({"days": 50}, "Add --pick"),
        ({"pick": "worse"}, "Did you mean 'worst'"),
        ({"engine": "numba"}, "--engine"),
    ],
)
def test_options_that_do_not_fit_are_refused(hamlet, hamlet_plan, options, message):
    with pytest.raises(wastetwin.InputError, match=message):
        wastetwin.replay(hamlet, hamlet_plan, **options)
