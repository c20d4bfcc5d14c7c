"""Puts a town together as the files of a scenario."""

import numpy as np

from wastetwin.scenarios.generate.town.districts import local_roads
from wastetwin.scenarios.generate.town.haul import haul_sections
from wastetwin.scenarios.generate.town.layout import lay_out
from wastetwin.scenarios.generate.town.network import join_roads
from wastetwin.scenarios.generate.town.osm_text import osm_text
from wastetwin.scenarios.generate.town.sites import choose_sites, site_sections
from wastetwin.scenarios.generate.town.stops import place_stops
from wastetwin.scenarios.write import defaults
from wastetwin.scenarios.write.draft import Draft
from wastetwin.scenarios.write.files import heading, scenario_files
from wastetwin.scenarios.write.toml_text import Section

_NAME = "Aldermere"
_MAP_FILE = "streets.osm"
_STOP_GUESSES = {"kg": "The town, its streets, its stops and their amounts are all invented."}


def town_files(stop_count: int, seed: int) -> Draft:
    rng = np.random.default_rng(seed)
    layout = lay_out(stop_count, rng)
    stretches = join_roads([*layout.main_roads, *local_roads(layout, rng)], rng)
    stops = place_stops(stop_count, stretches, layout.radius_m, rng)
    sites = choose_sites(layout, stretches)
    daily_kg = sum(stop.kg for stop in stops)

    about = f"An invented town: wastetwin generate town DIR --stops {stop_count} --seed {seed}"
    sections = [
        heading(_NAME, about),
        Section(("travel",), {"kind": "streets", "file": _MAP_FILE}),
        *(defaults.RULES, defaults.HOUSEHOLD, defaults.STREET, defaults.DAY, defaults.EVENING),
        *(defaults.HANDCART, defaults.TIPPER, defaults.COMPACTOR),
        *site_sections(sites, stops),
        defaults.UNCERTAINTY,
        *haul_sections(sites, daily_kg),
    ]
    files = scenario_files(sections, [stop.row() for stop in stops], _STOP_GUESSES)
    files[_MAP_FILE] = osm_text(stretches, layout.railway, sites.stations).encode()
    street_km = sum(stretch.line.length for stretch in stretches) / 1000
    counted = f"{stop_count:,} stops" if stop_count > 1 else "one stop"
    note = (
        f"{_NAME}, an invented town: {counted} with {daily_kg / 1000:,.1f} t of waste "
        f"a day, on {street_km:,.0f} km of streets."
    )
    return Draft(files, [note])
