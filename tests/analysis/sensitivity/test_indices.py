"""Morris and Sobol, against answers on paper.

One truck with room to spare serves one stop. Its cost is 60 f + 100 p d: f multiplies the fixed
cost, p the processing price and d the waste.
"""

from types import SimpleNamespace

import numpy as np
import pytest

import wastetwin
from tests.random_towns import town_from
from tests.support import plan_of, route
from wastetwin.analysis.sensitivity import indices
from wastetwin.analysis.sensitivity.experiment import Response
from wastetwin.analysis.sensitivity.factors import Factor, Kind
from wastetwin.optim.budget import Budget

RANGES = {"cost_fixed": (0, 2), "cost_processing": (0, 2), "demand": (0.1, 1.9), "capacity": None}
PLAN = plan_of(route("s", "tip"))
_F, _P, _D = 60**2 / 3, 100**2 / 3, 100**2 * 0.27  # uniform: the width squared, over 12
_BOTH = 100**2 / 3 * 0.27
VARIANCE = _F + _P + _D + _BOTH
FIRST = {"cost_fixed": _F, "cost_processing": _P, "demand": _D}
TOTAL = FIRST | {"cost_processing": _P + _BOTH, "demand": _D + _BOTH}


def one_stop(day_cv=0):
    document = {
        "travel": {"kind": "plane"},
        "streams": {"mixed": {"processing_cost_per_t": 100}},
        "shifts": {"morning": {"start": "08:00", "end": "16:00"}},
        "vehicles": {"truck": {"capacity_kg": 50_000, "speed_kmh": 30, "fixed_cost": 60}},
        "depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 1}}},
        "facilities": {"tip": {"x": 1, "y": 0}},
        "uncertainty": {"day_cv": day_cv},
    }
    return town_from(document, [{"id": "s", "x": 2, "y": 0, "kg": 1000}])


def study(part, day_cv=0, factors=RANGES, **options):
    return wastetwin.sensitivity(one_stop(day_cv), PLAN, factors=factors, parts=part, **options)


def test_sobol_indices_match_the_analytic_ones():
    result = study("sobol", factors={name: RANGES[name] for name in FIRST}, samples=512, days=2)
    table = result.sobol.set_index("factor")
    for order, parts in (("first", FIRST), ("total", TOTAL)):
        for name, part in parts.items():
            row = table.loc[name]
            assert row[order] == pytest.approx(part / VARIANCE, abs=0.025)
            assert row[f"{order}_ci95_low"] <= part / VARIANCE <= row[f"{order}_ci95_high"]
    variance = {"factor": pytest.approx(VARIANCE, rel=0.02), "day": 0, "search": 0}
    assert result.to_dict()["variance"] == variance
    assert not table["total_day_noise"].any()


def test_the_days_noise_is_kept_apart():
    """The day's factor multiplies 100 p d, whose mean square is 100² × 4/3 × 1.27."""
    result = study("sobol", day_cv=0.5, samples=64, days=100)
    table = result.sobol.set_index("factor")
    own = 100**2 * 4 / 3 * 1.27 * 0.5**2
    assert result.to_dict()["variance"]["day"] == pytest.approx(own, rel=0.35)
    assert table.loc["capacity", ["first", "total", "total_ci95_high"]].tolist() == [0, 0, 0]
    # The days' mean factor m has an error of 0.05, and the share F / (F + m² (V - F)) follows it.
    share = _F / VARIANCE
    noise = 2.26 * 0.05 * 2 * share * (1 - share)
    assert noise / 2 < table.loc["cost_fixed", "total_day_noise"] < noise * 2


def test_morris_finds_the_line_the_product_and_the_idle_factor():
    table = study("morris", samples=256, days=2).morris.set_index("factor")
    assert table.loc["cost_fixed", ["mu_star", "mu", "sigma"]].tolist() == pytest.approx(
        [120, 120, 0]
    )
    assert table.loc["capacity", "mu_star"] == 0
    price = table.loc["cost_processing"]  # 200 d, where d is 0.1, 0.7, 1.3 or 1.9
    assert price["mu_star_ci95_low"] < 200 < price["mu_star_ci95_high"]
    assert price["sigma"] == pytest.approx(200 * 0.45**0.5, rel=0.15)


def test_factors_that_move_nothing_share_nothing():
    result = study(["morris", "sobol"], day_cv=0.2, factors=["capacity"], samples=8, days=5)
    assert result.sobol.empty
    assert result.morris["mu_star"].tolist() == [0]
    assert result.findings[0].startswith("None of the factors")


def test_a_fleet_needs_new_plans():
    result = study("morris", factors=["fleet.truck", "demand"], samples=8, days=2)
    assert result.morris["factor"].tolist() == ["demand"]
    assert "leave out fleet.truck" in result.warnings[0]
    anew = study("morris", factors=["fleet.truck"], samples=8, days=2, replan=True, iterations=5)
    assert anew.morris["plan"].tolist() == ["replanned"]
    assert anew.morris["mu_star"][0] > 0


def test_search_noise_is_taken_out_of_the_sobol_indices():
    """Plans differ by a variance of 1, and so do points. Left in, it would give `idle` 25%."""
    rng = np.random.default_rng(1)
    live, idle = (Factor(name, name, Kind.NUMBER, 0, (0, 12**0.5)) for name in ("live", "idle"))

    def measure(stage, points, replan):
        return [Response(it[live] + rng.normal(size=(3, 1)) + np.zeros(2), 0, 0) for it in points]

    experiment = SimpleNamespace(budget=Budget(iterations=1), measure=measure)
    found = indices.sobol(experiment, [live, idle], 4096, replan=True)
    assert [it.total.value for it in found.shares] == pytest.approx([1, 0], abs=0.06)
    assert found.shares[1].total.search_noise == pytest.approx(1 / 3, abs=0.06)
    assert (found.factor_variance, found.search_variance) == pytest.approx((1, 1), abs=0.1)
