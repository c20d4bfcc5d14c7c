import math

import numpy as np
import pytest

from tests.random_towns import town_from
from wastetwin.optim.genetic.clusters import clusters_of
from wastetwin.optim.genetic.evolution import Chromosome, Population, roulette_chances
from wastetwin.optim.genetic.haul import edge_crossover
from wastetwin.optim.genetic.problem import crews_of, problem_of
from wastetwin.optim.genetic.records import NONE
from wastetwin.optim.genetic.rounds import Solos


@pytest.fixture(scope="module")
def cluster():
    """Six stops along a street, at 1 to 6 km, and two trucks that could each serve all."""
    document = {
        "travel": {"kind": "plane"},
        "shifts": {"day": {"start": "08:00", "end": "16:00"}},
        "vehicles": {"truck": {"capacity_kg": 100, "speed_kmh": 60, "cost_per_km": 1}},
        "depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 2}}},
    }
    town = town_from(document, [{"id": f"s{k}", "x": k + 1, "y": 0, "kg": 1} for k in range(6)])
    rng = np.random.default_rng(0)
    problem = problem_of(town, crews_of(town), rng)
    return clusters_of(problem, Solos.of(problem), rng)[0]


def genes_of(*routes):
    genes = np.full(8, NONE)
    for crew, route in enumerate(routes):
        genes[[6 + crew, *route[:-1]]] = route
    return genes


def routes_of(cluster, child):
    return [visits.tolist() for visits in cluster.visits(child.genes).values()]


def test_mutation_swaps_two_stops_of_one_route(cluster):
    children = [
        routes_of(cluster, cluster.mutate(genes_of([0, 1, 2], [3, 4, 5]))) for _ in range(80)
    ]
    assert {(*one, *other) for one, other in children} == {
        *((*swapped, 3, 4, 5) for swapped in ((1, 0, 2), (2, 1, 0), (0, 2, 1))),
        *((0, 1, 2, *swapped) for swapped in ((4, 3, 5), (5, 4, 3), (3, 5, 4))),
    }


def test_an_exchange_is_with_the_nearest_stop_of_another_route(cluster):
    parent = genes_of([0, 1, 2], [3, 4, 5])
    firsts = {tuple(routes_of(cluster, cluster.exchange(parent))[0]) for _ in range(80)}
    assert firsts == {(3, 1, 2), (0, 3, 2), (0, 1, 3), (0, 1, 4), (0, 1, 5)}


def test_the_smallest_route_is_shared_out(cluster):
    child = cluster.drop_vehicle(genes_of([0, 2, 3, 5], [1, 4]))
    assert (child.cost, routes_of(cluster, child)[1]) == (12, [])


def test_a_child_of_twins_keeps_their_edges(cluster):
    order = [2, 5, 0, 3, 1, 4]
    for _ in range(30):
        (route, _) = routes_of(cluster, cluster.cross(genes_of(order), genes_of(order)))
        steps = np.abs(np.diff([order.index(stop) for stop in route]))
        assert sorted(route) == sorted(order)
        assert steps[0] == 1 and (steps > 1).sum() <= 2  # it may start in the middle


def test_the_haul_crossover_prefers_a_shared_edge_and_then_the_lightest():
    weights = [0, 5, 1, 9, 2]
    # 0-1 against 0-2: the lighter. Then 2-3, which both have. Then 4, which is lighter than 1.
    assert edge_crossover((0, 1, 2, 3, 4), (0, 2, 3, 1, 4), weights) == (0, 2, 3, 4, 1)


def test_the_roulette_wheel_follows_the_published_formula():
    better, worse = roulette_chances([50, 100])
    assert (better / worse, better + worse) == pytest.approx((math.exp(4.5), 1))


def test_a_generation_has_the_published_numbers_and_keeps_the_best():
    born = []

    class Counting:
        def __getattr__(self, operator):
            def bear(*parents):
                born.append(operator)
                return Chromosome(1000 - len(born), None)

            return bear

    population = Population(Counting(), np.random.default_rng(0))
    for _ in range(100):
        population.add_founder()
    population.breed()
    assert (born.count("cross"), born.count("mutate")) == (70, 40)
    assert [member.cost for member in population.members] == list(range(750, 850))
