"""A digital twin of municipal waste collection.

Each command of `wastetwin` is a function here. The names below are the public interface, and the
sub-packages are private. A name is imported when it is first used, so that starting is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "AreasResult",
    "CalibrateResult",
    "CheckResult",
    "ExportResult",
    "FleetResult",
    "InputError",
    "NewResult",
    "Plan",
    "PlanResult",
    "Problem",
    "ReplanResult",
    "ReplayResult",
    "RoundsResult",
    "RunResult",
    "Scenario",
    "SensitivityResult",
    "StressResult",
    "TradeoffResult",
    "WeeksResult",
    "WindowsResult",
    "__version__",
    "areas",
    "calendar",
    "calibrate",
    "check",
    "compare_fronts",
    "day",
    "demo",
    "export",
    "fleet",
    "generate",
    "import_",
    "load_plan",
    "load_scenario",
    "make_scenario",
    "new",
    "plan",
    "replan",
    "replay",
    "rounds",
    "run",
    "save_scenario",
    "sensitivity",
    "site",
    "stress",
    "tradeoff",
    "weeks",
    "windows",
    "with_demand_law",
]

_NAMES_BY_MODULE = {
    "api.areas": ("areas", "AreasResult"),
    "api.building": ("make_scenario", "with_demand_law"),
    "api.calendars": ("calendar",),
    "api.calibrating": ("calibrate", "CalibrateResult"),
    "api.checking": ("check", "CheckResult"),
    "api.creating": ("new", "generate", "import_", "day", "save_scenario", "NewResult"),
    "api.exporting": ("export", "ExportResult"),
    "api.front_comparison": ("compare_fronts",),
    "api.own_planner": ("Problem",),
    "api.planning": ("plan", "PlanResult"),
    "api.replanning": ("replan", "ReplanResult"),
    "api.sizing": ("fleet", "FleetResult"),
    "api.replaying": ("replay", "ReplayResult"),
    "api.rounds": ("rounds", "RoundsResult"),
    "api.running": ("run", "demo", "RunResult"),
    "api.stress_result": ("StressResult",),
    "api.sensitivity": ("sensitivity", "SensitivityResult"),
    "api.stressing": ("stress",),
    "api.timetables": ("windows", "WindowsResult"),
    "api.siting": ("site",),
    "api.tradeoff": ("tradeoff",),
    "api.tradeoff_result": ("TradeoffResult",),
    "api.version": ("__version__",),
    "api.weeks": ("weeks", "WeeksResult"),
    "scenarios.faults": ("InputError",),
    "scenarios.model.plan": ("Plan",),
    "scenarios.model.scenario": ("Scenario",),
    "scenarios.read.plan_file": ("load_plan",),
    "scenarios.read.scenario_file": ("load_scenario",),
}

if TYPE_CHECKING:
    from wastetwin.api.areas import AreasResult, areas
    from wastetwin.api.building import make_scenario, with_demand_law
    from wastetwin.api.calendars import calendar
    from wastetwin.api.calibrating import CalibrateResult, calibrate
    from wastetwin.api.checking import CheckResult, check
    from wastetwin.api.creating import NewResult, day, generate, import_, new, save_scenario
    from wastetwin.api.exporting import ExportResult, export
    from wastetwin.api.front_comparison import compare_fronts
    from wastetwin.api.own_planner import Problem
    from wastetwin.api.planning import PlanResult, plan
    from wastetwin.api.replanning import ReplanResult, replan
    from wastetwin.api.replaying import ReplayResult, replay
    from wastetwin.api.rounds import RoundsResult, rounds
    from wastetwin.api.running import RunResult, demo, run
    from wastetwin.api.sensitivity import SensitivityResult, sensitivity
    from wastetwin.api.siting import site
    from wastetwin.api.sizing import FleetResult, fleet
    from wastetwin.api.stress_result import StressResult
    from wastetwin.api.stressing import stress
    from wastetwin.api.timetables import WindowsResult, windows
    from wastetwin.api.tradeoff import tradeoff
    from wastetwin.api.tradeoff_result import TradeoffResult
    from wastetwin.api.version import __version__
    from wastetwin.api.weeks import WeeksResult, weeks
    from wastetwin.scenarios.faults import InputError
    from wastetwin.scenarios.model.plan import Plan
    from wastetwin.scenarios.model.scenario import Scenario
    from wastetwin.scenarios.read.plan_file import load_plan
    from wastetwin.scenarios.read.scenario_file import load_scenario
else:  # hidden from type checkers, which would otherwise accept any misspelt name

    def __getattr__(name):
        if name == "import":  # the command's own name, which only getattr can spell
            name = "import_"
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return __all__
