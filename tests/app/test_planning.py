import shutil

import pytest

import wastetwin
from tests.support import HAMLET, plan_of, route

OLD = HAMLET / "plan.json"
QUICK = ("--iterations", 200, "--workers", 1)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "new.json"


def written(folder, *routes):
    (folder / "old.json").write_text(plan_of(*routes).to_json())
    return folder / "old.json"


def test_a_plan_may_replace_the_one_that_it_starts_from(cli, out, hamlet_plan):
    shutil.copy(OLD, out)
    done = cli("plan", HAMLET, "--from", out, "--out", out, "--move-cost", 1000, *QUICK, "--json")
    assert done.json["changes"] == {"move_cost": 1000, "moved": [], "added": [], "reordered": []}
    assert wastetwin.load_plan(out) == hamlet_plan


def test_the_default_charge_is_a_quarter_of_the_crews_cost_per_stop():
    changes = wastetwin.plan(HAMLET, from_=OLD, iterations=1).search.changes
    assert changes.move_cost == round((82 + 36 + 130) / 6 / 4)


def test_what_is_gone_is_dropped_and_said(cli, out, tmp_path):
    old = written(
        tmp_path,
        route("h1", "demolished", "h2", "h1", "yard", "h3"),
        route("lane", "tip", vehicle="donkey"),
        route("b1", "tip", shift="midday"),
    )
    done = cli("plan", HAMLET, "--from", old, "--out", out, *QUICK)
    assert done.status == 0
    for said in ("have: demolished", "twice: h1", "depots: yard", "(donkey 1", "infeasible as"):
        assert said in done.stderr
    assert "stops moved: 1; added: 1" in done.stdout
    assert "lane: from (donkey 1 of yard, morning) to (handcart 1 of yard, morning)" in done.stdout
    assert wastetwin.check(HAMLET, out).unserved.empty


def test_a_pinned_route_gets_the_unloading_that_it_lacks():
    old = plan_of(route("h3", "h2"))
    result = wastetwin.plan(HAMLET, from_=old, pin="route:1", iterations=200)
    assert result.feasible
    assert ("h3", "h2", "tip") in [it.visits for it in result.plan.routes]


@pytest.mark.parametrize(("pin", "said"), [("lane", "keep lane"), ("route:1", "as it is pinned")])
def test_a_pin_that_cannot_be_kept_fails_the_plan(cli, out, tmp_path, pin, said):
    old = written(tmp_path, route("h1", "lane", "tip"))  # the lane is too narrow for a truck
    done = cli("plan", HAMLET, "--from", old, "--pin", pin, "--out", out, *QUICK, "--json")
    [violation] = done.json["violations"]
    assert violation.startswith("pin: truck 1 of yard, morning")
    assert said in violation
    assert (done.status, out.exists()) == (1, False)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--pin", "h1"], "needs existing routes"),
        (["--move-cost", 0], "needs existing routes"),
        (["--from", OLD, "--move-cost", -1], "--move-cost"),
        (["--from", OLD, "--move-cost", "nan"], "--move-cost"),
        (["--from", OLD, "--pin", "lame"], "Did you mean 'lane'?"),
        (["--from", OLD, "--pin", "route:0"], "3 routes from 1"),
        (["--from", OLD, "--pin", "route:2", "--set", "depots.yard.fleet.handcart=0"], "no crew"),
        (["--from", OLD, "--pin", "lane", "--set", "depots.yard.fleet.handcart=0"], "on no route"),
        (["--from", HAMLET / "stops.csv"], "no column was found for the route"),
        (["--from", OLD, "--method", "exact"], "cannot start from"),
        (["--method", "genetic", "--set", "preferences.balance=1"], "preferences.balance"),
    ],
)
def test_what_cannot_be_honoured_is_refused(cli, out, options, said):
    done = cli("plan", HAMLET, "--out", out, *options)
    assert (done.status, out.exists()) == (2, False)
    assert said in done.stderr


def test_a_plan_for_another_town_is_refused():
    with pytest.raises(wastetwin.InputError, match="none of the scenario's stops"):
        wastetwin.plan(HAMLET, from_=plan_of(route("elsewhere", "tip")))


def test_a_run_reports_territories_and_moves():
    old = plan_of(route("h1", "h2", "h3", "lane", "tip"))
    result = wastetwin.run(HAMLET, from_=old, iterations=200, days=2, workers=1)
    assert set(result.moves["id"]) == {"lane", "b1", "b2"}
    assert "1 stop moved and 2 added" in result.report_html
    assert "Overlap and spread" in result.report_html
    assert result.to_dict()["plans"][0]["territories"]["overlap_share"] == 0


def test_the_exact_method_gives_its_bound(cli, out):
    done = cli("plan", HAMLET, "--out", out, "--method", "exact", "--json").json
    assert (done["method"], done["proven"], done["gap"]) == ("exact", True, 0)
    assert done["bound"] == pytest.approx(wastetwin.check(HAMLET, out).metrics["cost"])
    assert done["bound"] <= 288
    assert "is proven optimal" in cli("plan", HAMLET, "--out", out, "--method", "exact").stdout


def test_the_exact_method_may_find_no_plan_in_time(cli, out, hamlet_copy):
    file = hamlet_copy / "scenario.toml"  # with a penalty, to leave everything would be a plan
    file.write_text(file.read_text().replace("unserved_cost_per_t = 500", ""))
    done = cli("plan", file, "--out", out, "--method", "exact", "--seconds", 1e-9, "--json")
    assert (done.status, done.json["proven"], out.exists()) == (1, False, False)
    assert done.json["violations"][0].startswith("budget")


def test_the_genetic_method_writes_a_feasible_plan(cli, out):
    done = cli("plan", HAMLET, "--out", out, "--method", "genetic", "--iterations", 3, "--json")
    assert (done.json["method"], done.json["search"]["iterations"]) == ("genetic", 3)
    assert wastetwin.check(HAMLET, out).feasible


def test_too_many_stops_are_refused(cli, hamlet_copy, tmp_path):
    stops = hamlet_copy / "stops.csv"
    stops.write_text("id,x,y,kg\n" + "".join(f"s{k},1,1,1\n" for k in range(50_001)))
    for command in (["check", hamlet_copy], ["new", tmp_path / "new", "--stops", stops]):
        done = cli(*command)
        assert done.status == 2
        assert "50,001 stops, and the limit is 50,000" in done.stderr


@pytest.mark.parametrize("budget", [{"seconds": 1e-6}, {"iterations": 1}])
def test_a_search_that_the_clock_starves_says_so(tmp_path, budget):
    rows = "".join(f"s{k},{k % 12},{k // 12}\n" for k in range(150))
    (tmp_path / "list.csv").write_text("id,x,y\n" + rows)
    town = wastetwin.new(tmp_path / "town", stops=tmp_path / "list.csv").folder
    planned = wastetwin.plan(town, robust=False, workers=1, **budget)
    assert any("first draft" in it for it in planned.warnings) == ("seconds" in budget)
    second = {"depots.second": {"x": 0, "y": 0, "fleet": {}}}
    summary = wastetwin.areas(town, overrides=second, workers=1, **budget).to_dict()["summary"]
    assert ("first drafts" in summary) == ("seconds" in budget)
