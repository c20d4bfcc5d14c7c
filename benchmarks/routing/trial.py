"""One solver on one instance with one seed, in a process of its own."""

import json
import logging
import os
import subprocess
import sys
import time
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import wastetwin
from benchmarks.harness import ONE_THREAD, ROOT, hold_to
from benchmarks.routing.peers import InexpressibleError
from benchmarks.routing.peers.problem import Problem
from tests.support import HAMLET

US = "wastetwin"
PACKAGES = {US: "wastetwin", "pyvrp": "pyvrp", "vroom": "pyvroom", "ortools": "ortools"}
SEEDED = (US, "pyvrp")  # the others take no seed, so they run once
_GRACE_S = 120  # beyond twice its time, for reading and set-up; then a trial is ended


class Trial(NamedTuple):
    set: str
    instance: str
    solver: str
    seed: int
    seconds: float
    cores: int


class Outcome(NamedTuple):
    status: str  # feasible, infeasible, inexpressible, overdue or failed
    cost: float | None = None  # by the checker
    took_s: float | None = None  # from the loaded scenario to the plan, set-up included
    cpu_s: float | None = None
    detail: str = ""


def run_apart(trial: Trial, scenario: Path, plan_file: Path, cpus: list[int]) -> Outcome:
    request = json.dumps([trial, str(scenario), str(plan_file), cpus])
    try:
        done = subprocess.run(
            [sys.executable, "-m", __name__, request],
            cwd=ROOT,
            env=os.environ | ONE_THREAD,
            capture_output=True,
            text=True,
            timeout=2 * trial.seconds + _GRACE_S,
        )
    except subprocess.TimeoutExpired as error:
        return Outcome("overdue", detail=f"no answer after {error.timeout:g} s")
    if done.returncode:
        last_words = done.stderr.strip().rpartition("\n")[2]
        return Outcome("failed", detail=last_words or f"exit status {done.returncode}")
    return Outcome(*json.loads(done.stdout.splitlines()[-1]))


def run(trial: Trial, scenario_folder: Path, plan_file: Path) -> Outcome:
    scenario = wastetwin.load_scenario(scenario_folder)
    peer = None
    if trial.solver == US:
        load_search(scenario if scenario.settings.calendar else HAMLET)
    else:
        peer = import_module(f"benchmarks.routing.peers.with_{trial.solver}")
    began_s, began_cpu_s = time.perf_counter(), time.process_time()
    try:
        plan = _by_peer(peer, scenario, trial) if peer else _by_us(scenario, trial)
    except InexpressibleError as error:
        return Outcome("inexpressible", detail=str(error))
    times = time.perf_counter() - began_s, time.process_time() - began_cpu_s
    plan_file.write_text(plan.to_json(), encoding="utf-8")
    checked = wastetwin.check(scenario, plan)
    # The checker lets a stop go that no route has room for. A benchmark does not.
    left = int(checked.metrics["unserved_stops"])
    faults = [f"it leaves {left} of the stops"] if left else checked.violations
    status = "infeasible" if faults else "feasible"
    return Outcome(status, checked.metrics["cost"], *times, "; ".join(faults[:3]))


def load_search(scenario=HAMLET) -> None:
    """Compile it or read it from the cache, off the clock as a peer's import is."""
    wastetwin.plan(scenario, iterations=1, workers=1)


def _by_us(scenario: wastetwin.Scenario, trial: Trial) -> wastetwin.Plan:
    budget = {"seconds": trial.seconds, "seed": trial.seed, "workers": trial.cores}
    return wastetwin.plan(scenario, **budget).plan


def _by_peer(peer, scenario: wastetwin.Scenario, trial: Trial) -> wastetwin.Plan:
    problem = Problem(scenario)
    return problem.plan(peer.solve(problem, trial.seconds, trial.seed, trial.cores))


def _serve(request: str) -> None:
    trial, scenario, plan_file, cpus = json.loads(request)
    hold_to(cpus)
    logging.getLogger("wastetwin").setLevel("ERROR")
    print(json.dumps(run(Trial(*trial), Path(scenario), Path(plan_file))))


if __name__ == "__main__":
    _serve(sys.argv[1])
