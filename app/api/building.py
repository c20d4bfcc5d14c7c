"""Scenarios that are made in Python: from a DataFrame, and with the user's own demand law."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wastetwin.api.inputs import AnyPath, as_scenario
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.demand_law import DemandFunction
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.own_law import with_law
from wastetwin.scenarios.read.frame import frame_csv, plain
from wastetwin.scenarios.read.overrides import overridden
from wastetwin.scenarios.read.scenario_file import scenario_in_memory
from wastetwin.scenarios.write.document import repoint

if TYPE_CHECKING:
    import pandas as pd


def make_scenario(stops: "pd.DataFrame", settings: Mapping[str, Any] | Scenario) -> Scenario:
    """A scenario with no files. It is judged as its files would be, and raises InputError.

    `stops` has the columns of the table of stops; with no column `id`, the index gives the ids.
    `settings` has the tables of scenario.toml as nested dicts, or is a scenario whose settings
    are to be used. A path in a dict, such as that of a map, starts from the working folder.
    """
    import pandas as pd

    if not isinstance(stops, pd.DataFrame):
        remedy = "Give a pandas DataFrame. load_scenario reads files."
        raise refusal("stops", "", f"{type(stops).__name__} is not a table", remedy)
    if isinstance(settings, Scenario):
        document, source = plain(settings.document), settings.file.parent
    elif isinstance(settings, Mapping):
        document, source = plain(settings), Path()
    else:
        remedy = "Give the tables of scenario.toml as nested dicts, or a Scenario."
        raise refusal("settings", "", f"{type(settings).__name__} is not a dict", remedy)
    dotted = {key: document.pop(key) for key in list(document) if "." in key}
    document = overridden(document, dotted)
    document.pop("stops", None)
    if isinstance(reading := document.get("source"), dict) and (
        "file" in reading or isinstance(settings, Scenario)
    ):
        del document["source"]  # it tells how another table was read
    repoint(document, source, None)
    law = settings.stops.law if isinstance(settings, Scenario) else None
    scenario = scenario_in_memory(document, frame_csv(stops))
    return with_demand_law(scenario, law.function) if law else scenario


def with_demand_law(scenario: Scenario | AnyPath, law: DemandFunction) -> Scenario:
    """A copy of the `scenario` whose random days draw their amounts from `law(mean_kg, rng)`.

    `mean_kg` holds each stop's mean on the day, in the order of the table of stops, and `rng` is
    the day's numpy Generator. The law returns each stop's kilograms. It takes the place of
    `uncertainty.demand` and `demand_cv`, must draw from `rng` alone, and must keep no state.
    """
    changed, warnings = with_law(as_scenario(scenario), law)
    kept = (it for it in changed.warnings if not it.startswith("The demand law"))
    return replace(changed, warnings=(*kept, *warnings))
