"""Runs a command, and turns whatever goes wrong into a message and an exit status."""

import sys
from collections.abc import Sequence
from dataclasses import asdict

import typer

from wastetwin.cli import terminal
from wastetwin.cli.commands import app
from wastetwin.scenarios.faults import Fault, InputError

_BAD_INPUT = 2
_INTERRUPTED = 130  # also what typer returns for a Ctrl-C


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    # Read here as well as by the command, because a usage error comes before the command runs.
    as_json = "--json" in arguments
    terminal.tolerate_any_text()
    try:
        status: int = app(arguments or ["--help"], prog_name="wastetwin", standalone_mode=False)
    except KeyboardInterrupt:
        status = _INTERRUPTED
    except InputError as error:
        return _fail(_BAD_INPUT, list(map(str, error.faults)), as_json, error.faults)
    except typer.TyperException as error:
        return _fail(_BAD_INPUT, [_usage_message(error)], as_json)
    except OSError as error:
        return _fail(_BAD_INPUT, [f"The system refused: {error}."], as_json)
    except MemoryError:
        return _fail(_BAD_INPUT, ["Out of memory. Try fewer stops, days or workers."], as_json)
    if status == _INTERRUPTED:
        return _fail(status, ["Interrupted."], as_json)
    return status if arguments else _BAD_INPUT


def _usage_message(error: typer.TyperException) -> str:
    context = getattr(error, "ctx", None)
    command = context.command_path if context else "wastetwin"
    return f"{error.format_message()}\nSee '{command} --help'."


def _fail(status: int, messages: list[str], as_json: bool, faults: Sequence[Fault] = ()) -> int:
    for message in messages:
        terminal.tell(f"Error: {message}")
    if as_json:
        terminal.answer_json({"error": "\n".join(messages), "faults": list(map(asdict, faults))})
    return status
