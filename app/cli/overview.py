"""The list of commands in `wastetwin --help`, grouped by what a person wants to do."""

from typing import Any

from typer.core import TyperGroup

GROUPS = {
    "Start here": {
        "demo": "Run the built-in town, and write its report.",
        "new": "Propose a scenario from a map or a list of containers.",
        "run": "Plan, stress-test, and write a report.",
        "export": "Write route sheets, a workbook, GeoJSON or GPX.",
        "stress": "See whether a plan holds, also under a peak or a breakdown.",
    },
    "Fit a scenario to your records": {
        "check": "Validate a scenario, and price a plan on mean values.",
        "calibrate": "Fit the demand to weighings or fill sensors.",
        "rounds": "Make a plan of today's rounds, and check it.",
        "windows": "Find a station's loading windows in a timetable.",
    },
    "Plan": {
        "plan": "Plan the rounds and the haul, with no report.",
        "calendar": "Choose the days of every stop's visits.",
        "replan": "Plan the rest of a day that is under way.",
        "fleet": "Find how many vehicles each depot needs.",
        "site": "Choose which depots and facilities to open.",
        "areas": "Find which depot should serve which site.",
    },
    "Study": {
        "replay": "Replay one day, and tell why it left the plan.",
        "weeks": "Replay a calendar over weeks, with or without fill sensors.",
        "sensitivity": "Find what drives the result.",
        "tradeoff": "Weigh cost against emissions and people.",
    },
    "Other scenarios": {
        "day": "Take one day out of a calendar.",
        "generate": "Write a synthetic scenario.",
        "import": "Convert a routing benchmark.",
    },
}


class GroupedCommands(TyperGroup):
    # Typer groups commands only in its slow, rich help, and keeps these two types private.
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for heading, commands in GROUPS.items():
            with formatter.section(heading):
                formatter.write_dl([(name.ljust(width), does) for name, does in commands.items()])
