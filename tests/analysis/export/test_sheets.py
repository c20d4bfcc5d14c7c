"""The route sheets on paper."""

import re

import numpy as np

import wastetwin
from wastetwin.analysis.export import pen


def test_each_route_starts_a_page(hamlet, hamlet_plan, open_page):
    page = open_page(wastetwin.export(hamlet, hamlet_plan, to="sheets").content.decode())
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 1 + 3


def test_a_line_keeps_to_its_side_and_turns_in_a_dead_end():
    there_and_back = np.array([[0.0, 0], [100, 0], [0, 0]])
    assert pen.shifted(there_and_back, 5).tolist() == [[0, 5], [100, 0], [0, -5]]
    assert pen.reversals(there_and_back).tolist() == [[100, 0]]


def test_streets_that_run_on_are_joined_and_keep_only_their_corners():
    east, on_and_south = [(0, 0), (50, 0), (100, 0)], [(100, 0), (150, 0), (200, 0), (200, 80)]
    there_and_back = [(300, 80), (400, 80), (350, 80)]
    points = np.array([*east, *on_and_south, *there_and_back], float)
    assert pen.street_data(points, np.array([0, 3, 7])) == "m0 0 200 0 0 80m100 0 100 0-50 0"
