"""The list of commands. Each calls the function of its name, and returns the exit status."""

from typing import Annotated

from typer import Exit, Option, Typer

import wastetwin
from wastetwin.cli import (
    areas,
    calibrating,
    checking,
    creating,
    exporting,
    planning,
    replanning,
    replaying,
    rounds,
    running,
    sensitivity,
    sizing,
    stressing,
    terminal,
    timetables,
    tradeoff,
    weeks,
)
from wastetwin.cli.overview import GroupedCommands

app = Typer(
    cls=GroupedCommands,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # plain help comes in a third of the time
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
    epilog="Exit status: 0 done, 1 the plan is infeasible, 2 bad input or usage, 130 interrupted.",
)


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.answer(f"wastetwin {wastetwin.__version__}\n")
        raise Exit


@app.callback()
def _wastetwin(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Plan waste collection rounds, replay them on random days, and see what they really cost.

    Start with 'wastetwin demo'. For your own town: new, then run, then export or stress.
    'wastetwin COMMAND --help' gives a command's options.
    """


app.command()(running.demo)
app.command()(creating.new)
app.command()(creating.generate)
app.command("import")(creating.import_)
app.command()(running.run)
app.command()(checking.check)
app.command()(rounds.rounds)
app.command()(planning.plan)
app.command()(planning.site)
app.command()(areas.areas)
app.command()(planning.calendar)
app.command()(creating.day)
app.command()(tradeoff.tradeoff)
app.command()(calibrating.calibrate)
app.command()(sizing.fleet)
app.command()(replanning.replan)
app.command()(replaying.replay)
app.command()(stressing.stress)
app.command()(weeks.weeks)
app.command()(sensitivity.sensitivity)
app.command()(exporting.export)
app.command()(timetables.windows)
