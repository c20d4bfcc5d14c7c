"""python -m benchmarks.passings FEED: hides each stop of a train, and estimates it as a passing."""

import argparse
from pathlib import Path

import numpy as np

from wastetwin.scenarios.gtfs.feed import Feed
from wastetwin.scenarios.gtfs.passing import Line
from wastetwin.scenarios.gtfs.runs import timed_run
from wastetwin.scenarios.gtfs.stations import group_stations, read_stops
from wastetwin.scenarios.gtfs.trips import list_trips, read_calls


def runs_of(feed):
    """Each rail trip's calls, and the stations' positions."""
    (trips, numbers), stops = list_trips(feed), read_stops(feed)
    rail = read_calls(feed, trips, numbers, {name: at for at, name in enumerate(stops)})
    called = np.unique(rail.calls["stop"]).astype(int).tolist()
    stations = group_stations(list(stops.values()), called)
    runs = [timed_run("", it.id, rail.calls_of(k), stations).calls for k, it in enumerate(trips)]
    return runs, stations.positions


def errors_min(runs, positions):
    """NaN where no passing was found. The line is learnt from the other trips alone."""
    for run in runs:
        others = {tuple(it.station for it in calls): calls for calls in runs if calls is not run}
        for before, hidden, after in zip(run, run[1:], run[2:], strict=False):
            stopping = [calls for pattern, calls in others.items() if hidden.station in pattern]
            found = next(Line(hidden.station, stopping, positions).passings([before, after]), None)
            yield abs(found.arrive_s - hidden.arrive_s) / 60 if found else np.nan


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("feed", type=Path)
    errors = np.array([*errors_min(*runs_of(Feed(parser.parse_args().feed)))])
    median, high, worst = np.nanpercentile(errors, (50, 95, 100))
    print(f"Of {len(errors):,} hidden stops, {np.isfinite(errors).sum():,} were found.")
    print(f"Error, min: median {median:.1f}, 95th percentile {high:.1f}, worst {worst:.1f}.")


if __name__ == "__main__":
    main()
