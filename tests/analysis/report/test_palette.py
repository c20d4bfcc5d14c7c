"""Colours as people with each kind of colour blindness see them."""

from itertools import combinations

import numpy as np
import pytest

from wastetwin.analysis.report.parts.palette import COLOURS, ROUTE_COLOURS

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISIONS = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
# Ottosson's Oklab: linear RGB to cones, and their cube roots to lightness and two hues.
CONES = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]]
OKLAB = [[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]]
APART = 0.09  # about four times the least difference that can be seen
WHITE = "#ffffff"


def named(names):
    return [COLOURS[name] for name in names.split()]


SHOWN_TOGETHER = {
    "routes": ROUTE_COLOURS,
    "timeline": named("real-light real ink caution good-light alert rail"),
    "stops in a replay": [WHITE, *named("good-light caution left ink")],
    "bars of a chart": named("real real-light alert caution"),
}


def linear(colour):
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    return np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)


def distance(one, other, vision):
    seen = (np.clip(VISIONS[vision] @ linear(it), 0, 1) for it in (one, other))
    return np.linalg.norm(np.subtract(*(OKLAB @ np.cbrt(CONES @ it) for it in seen)))


def contrast(dark, light):
    """As WCAG 2 defines it."""
    low, high = (linear(it) @ (0.2126, 0.7152, 0.0722) + 0.05 for it in (dark, light))
    return high / low


def test_the_simulation_confuses_a_red_and_a_green_that_are_known_to_be_confused():
    red, green = "#d62728", "#2ca02c"  # matplotlib's
    assert distance(red, green, "deuteranopia") < APART < 0.3 < distance(red, green, "normal")
    assert distance("#000000", WHITE, "protanopia") == pytest.approx(1, abs=0.001)
    assert contrast("#000000", WHITE) == pytest.approx(21)


@pytest.mark.parametrize("vision", VISIONS)
@pytest.mark.parametrize("group", SHOWN_TOGETHER)
def test_colours_that_are_shown_together_stay_apart(group, vision):
    pairs = combinations(SHOWN_TOGETHER[group], 2)
    assert [pair for pair in pairs if distance(*pair, vision) < APART] == []


@pytest.mark.parametrize("text", ["ink", "muted", "real", "alert", "good"])
def test_text_has_the_contrast_that_wcag_asks(text):
    for ground in (WHITE, *named("wash alert-wash")):
        assert contrast(COLOURS[text], ground) >= 4.5
