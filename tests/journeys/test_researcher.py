"""A researcher builds a scenario from a DataFrame, plugs in a demand law and a planner, and gets
tables and figures back."""

import re
import sys
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import wastetwin
from examples import own_law_and_planner as study
from tests.support import plan_of, route

PNG = b"\x89PNG"


@pytest.fixture(scope="module")
def town():
    plain = wastetwin.make_scenario(study.market_town(16), study.SETTINGS)
    return wastetwin.with_demand_law(plain, study.market_days)


@pytest.fixture(scope="module")
def own(town):
    return wastetwin.plan(town, method=study.nearest_neighbour)


def lines(figure):
    return {line.get_label(): line.get_xydata() for line in figure.axes[0].lines}


def test_the_example_writes_its_plans_and_figures(tmp_path, capsys):
    study.main(["--out", str(tmp_path), "--stops", "8", "--iterations", "50", "--days", "20"])
    assert re.search(r"nearest +cost.*\n.*searched +cost", capsys.readouterr().out)
    assert [it.read_bytes()[:4] for it in tmp_path.glob("*.png")] == [PNG] * 3


def test_the_days_are_the_laws(town, own):
    assert own.feasible
    assert own.unserved.empty
    days = wastetwin.stress(town, own.plan, days=1000).daily
    shares = days["generated_kg"] / own.metrics["generated_kg"]
    assert shares.mean() == pytest.approx(1, abs=0.02)
    assert (shares > 1.2).mean() == pytest.approx(0.1, abs=0.03)  # the market days


def test_the_manuals_examples_run_in_turn(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (Path(__file__).parents[2] / "docs" / "python.md").read_text("utf-8")
    names = {"wastetwin": wastetwin}
    for block in re.findall("```python\n(.*?)```", page, re.DOTALL)[1:]:
        exec(block, names)
    assert wastetwin.check("my-village", names["own"].plan).metrics["km"] == 3 + 3 + 4 + 3 + 5


def test_the_map_follows_the_routes(hamlet):
    drawn = lines(wastetwin.check(hamlet, plan_of(route("h1", "h3", "tip"))).plot_routes())
    way = drawn["0: truck 1 of yard, morning"].tolist()
    assert [*dict.fromkeys(map(tuple, way))] == [(0, 0), (3, 0), (6, 4), (3, 4)]
    assert drawn["not served"].tolist() == [[6, 0], [0, 4], [0, 4], [0, 8]]
    assert drawn["facility"].tolist() == [[3, 4]]


def test_the_histogram_holds_every_day_in_the_users_axes(hamlet, hamlet_plan):
    before, figure = dict(matplotlib.rcParams), Figure()
    result = wastetwin.stress(hamlet, hamlet_plan, days=50, overrides={"currency": "$ or $"})
    assert result.plot_distribution(ax=figure.subfigures().add_subplot()) is figure
    percent, edges, _ = figure.axes[0].patches[0].get_data()
    costs = result.daily["cost"]
    assert (percent.sum(), *edges[[0, -1]]) == pytest.approx((100, costs.min(), costs.max()))
    assert lines(figure)["plan 1, on mean values"][0, 0] == pytest.approx(288)
    assert result.plot_distribution("accidents")._repr_png_().startswith(PNG)
    assert dict(matplotlib.rcParams) == before
    with pytest.raises(wastetwin.InputError, match="Did you mean 'cost'"):
        result.plot_distribution("costs")


def test_the_tornado_shows_both_ends(hamlet, hamlet_plan):
    """The truck runs twice a day, and the handcart once."""
    factors = {"vehicles.handcart.fixed_cost": (1, 5), "vehicles.truck.fixed_cost": (30, 45)}
    result = wastetwin.sensitivity(hamlet, hamlet_plan, factors=factors, parts="tornado", days=4)
    [axes] = result.plot_tornado().axes
    assert [it.get_text() for it in axes.get_yticklabels()] == [*factors][::-1]
    assert [it.get_width() for it in axes.patches] == pytest.approx([-20, -1, 10, 3])
    assert "vehicles.truck.fixed_cost" in result._repr_html_()


def test_the_front_and_the_fleets_curve_show_their_tables(hamlet):
    front = wastetwin.tradeoff(hamlet, iterations=30, days=10)
    drawn = lines(front.plot_front(x="co2_kg"))
    assert np.array_equal(drawn["on mean values"], front.front[["co2_kg", "cost"]])
    assert np.array_equal(drawn["the pick"][0], drawn["on mean values"][front.pick])
    fleet = wastetwin.fleet(hamlet, iterations=30, days=100, service="no-overtime=50%")
    advised = fleet.curve.query("advised")[["share", "cost"]] * [100, 1]
    assert np.array_equal(lines(fleet.plot_curve())["advised"], advised)
    assert all("<table" in it._repr_html_() for it in (front, fleet))


def test_weeks_are_drawn_day_by_day():
    stops = study.market_town(2).assign(kg=100, frequency=1)
    town = wastetwin.make_scenario(stops, study.SETTINGS | {"calendar": {"days": 7}})
    plan = plan_of(route("s0", "s1", "tip", shift="day", day=2))
    result = wastetwin.weeks(town, plan, runs=2, weeks=1, warm_up=1)
    drawn = lines(result.plot_daily("collected_kg"))["calendar"]
    assert drawn[:, 1] == pytest.approx([0, 200, 0, 0, 0, 0, 0])
    assert "collected_kg" in result._repr_html_()
    assert "0: truck 1 of yard, day" not in lines(wastetwin.check(town, plan).plot_routes(1))


def test_a_notebook_shows_what_is_amiss(hamlet, hamlet_plan):
    shown = wastetwin.check(hamlet, hamlet_plan, overrides={"name": "<i>"})._repr_html_()
    assert re.search(r"&lt;i&gt;, 6 stops.*whole plan.*>288<.*plot_routes\(\)", shown, re.DOTALL)
    senseless = wastetwin.stress(hamlet, plan_of(route("h1", "h1", "tip")))
    assert re.search("infeasible.*<li>.*h1", senseless._repr_html_())
    for draw in (senseless.plot_distribution, wastetwin.check(hamlet).plot_routes):
        with pytest.raises(wastetwin.InputError, match="to draw"):
            draw()


def test_a_figure_needs_no_pyplot(own, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)  # so that importing it fails
    monkeypatch.delattr(matplotlib, "pyplot", raising=False)
    figure = own.plot_routes()
    assert figure.canvas.manager is None
    assert figure._repr_png_().startswith(PNG)


def test_plans_go_by_the_names_given(town, own):
    result = wastetwin.stress(town, {"mine": own.plan, "again": own.plan}, days=2)
    assert result.daily["plan"].tolist() == ["mine", "mine", "again", "again"]
    with pytest.raises(wastetwin.InputError, match=r"PlanResult is not a plan.*\.plan"):
        wastetwin.stress(town, own)
    with pytest.raises(wastetwin.InputError, match="make_scenario"):
        wastetwin.plan(study.market_town(2))
