"""What only a real process shows: signals, pipes, terminals and imports."""

import json
import os
import pty
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import pytest

import wastetwin
from tests.support import HAMLET

COMMAND = (sys.executable, "-m", "wastetwin")
PLAN = HAMLET / "plan.json"
PATIENCE_S = 300  # for a first run, which compiles

# The command line, with a line of progress for each report, so that a test knows where it stands.
TALKATIVE = """
import signal, sys
from wastetwin.cli import main, progress
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
progress._SECONDS_BETWEEN_LINES = 0
sys.exit(main())
"""


def finished(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.run([*COMMAND, *arguments], timeout=PATIENCE_S, check=False, **options)


@contextmanager
def started(*arguments):
    command = [sys.executable, "-c", TALKATIVE, *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, start_new_session=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def interrupt_once_under_way(process):
    """As Ctrl-C does, which reaches the workers too."""
    assert any(line.rstrip().endswith("%") for line in process.stderr)
    os.killpg(process.pid, signal.SIGINT)
    stdout, stderr = process.communicate(timeout=PATIENCE_S)
    assert "Traceback" not in stderr
    return process.returncode, json.loads(stdout), stderr


@pytest.mark.parametrize("command", ["plan", "run"])
def test_ctrl_c_in_a_search_keeps_the_best_plan(tmp_path, command):
    out = [tmp_path / "plan.json"] if command == "plan" else [tmp_path, "--days", "10"]
    with started(command, HAMLET, "--seconds", "3000", "--json", "--out", *out) as process:
        status, document, stderr = interrupt_once_under_way(process)
    assert (status, document["search"]["interrupted"]) == (0, True)
    assert "best plan so far" in stderr
    kept = wastetwin.check(HAMLET, tmp_path / "plan.json")
    assert (kept.feasible, kept.metrics["unserved_kg"]) == (True, 0)
    assert (tmp_path / "report.html").exists() == (command == "run")


def test_ctrl_c_in_a_stress_test_leaves_the_files(tmp_path, snapshot):
    (tmp_path / "results.json").write_text("earlier")
    with started("stress", HAMLET, PLAN, "--days=200000", "--out", tmp_path, "--json") as process:
        status, document, _ = interrupt_once_under_way(process)
    assert (status, document["error"]) == (130, "Interrupted.")
    assert snapshot(tmp_path) == {"results.json": b"earlier"}


def test_help_imports_nothing_heavy():
    report = finished("--help", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}, text=True)
    imported = {line.split("|")[-1].strip() for line in report.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "pandas", "pydantic", "numba", "ortools", "rich.console"}


def test_names_stay_text_on_an_ascii_terminal():
    name = 'name="[/bold] :smile: Žižkov \\u001b[2J"'
    outcome = finished(
        "check", HAMLET, "--set", name, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert outcome.returncode == 0
    assert outcome.stdout.startswith(rb"[/bold] :smile: \u017di\u017ekov \x1b[2J")


def test_a_closed_pipe_changes_neither_work_nor_status(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    outcome = finished("new", tmp_path, stdout=writer, stderr=writer)
    os.close(writer)
    assert outcome.returncode == 0
    assert wastetwin.load_scenario(tmp_path).stops


def test_a_terminal_gets_a_bar_and_the_json_stays_clean():
    ours, theirs = pty.openpty()
    arguments = ("stress", HAMLET, PLAN, "--days=20", "--json")
    environment = os.environ | {"TERM": "xterm", "PYTHONIOENCODING": "utf-8"}
    pipes = {"stdout": subprocess.PIPE, "stderr": theirs}
    with subprocess.Popen([*COMMAND, *arguments], env=environment, **pipes) as process:
        os.close(theirs)
        shown = b""
        with suppress(OSError):  # how Linux ends a terminal's output
            while chunk := os.read(ours, 4096):
                shown += chunk
        os.close(ours)
        assert json.load(process.stdout)["days"] == 20
    assert "━" in shown.decode()
