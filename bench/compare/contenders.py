"""Runs Lacuna or a peer on one trial, each in a fresh process, and returns its scores and its cost."""

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from .errors import InputError, RunError
from .meter import Cost, measure
from .packages import MODULES
from .peers import PEERS
from .plan import Plan
from .scores import Figures
from .tables import read_csv, write_csv
from .trials import Trial

THREAD_LIMITS = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "LOKY_MAX_CPU_COUNT"]
QUOTED_LINES = 12


def execute(plan: Plan, command: list[str]) -> tuple[Cost, str]:
    # A thread limit left in the user's shell would slow the peers and not Lacuna.
    env = dict(os.environ) | dict.fromkeys(THREAD_LIMITS, str(plan.cores))
    try:
        return measure(command, env)
    except subprocess.CalledProcessError as error:
        last_words = "\n".join(error.stderr.strip().splitlines()[-QUOTED_LINES:])
        raise RunError(f"exit status {error.returncode}: {last_words}") from error


def check_names(kind: str, chosen: list[str], known: list[str]) -> None:
    for name in chosen:
        if name not in known:
            raise InputError(f'There is no {kind} "{name}". Choose from {", ".join(known)}.')


def choose_peers(plan: Plan) -> list[str]:
    check_names("peer", plan.peers or [], [name for peers in PEERS.values() for name in peers])
    if plan.peers is None:
        return [name for name in PEERS[plan.job] if name not in MODULES]
    return [name for name in PEERS[plan.job] if name in plan.peers]


def choose_methods(plan: Plan) -> list[str]:
    """The chosen methods that can do the job. Asking also builds Lacuna, before anything is timed."""
    _, listing = execute(plan, [*plan.lacuna, "methods"])
    able = {method["name"]: method[plan.job] for method in json.loads(listing)}
    check_names("method", plan.methods, list(able))
    return [name for name in plan.methods if able[name]]


def start_up_seconds(plan: Plan) -> float:
    return execute(plan, [*plan.lacuna, "methods"])[0].wall_seconds


def run_lacuna(plan: Plan, method: str, trial: Trial) -> Figures:
    with TemporaryDirectory() as folder:
        source, destination = Path(folder, "given.csv"), Path(folder, "made.csv")
        write_csv(source, trial.table.header, trial.given_cells)
        command = [*plan.lacuna, plan.job, str(source), "-o", str(destination), *plan.flags]
        command += ["--method", method, "--seed", str(plan.seed)]
        command += ["--categorical", ",".join(trial.table.categorical_names)]
        if plan.job == "impute":
            command.append("--no-round")  # the peers do not round either
        cost, _ = execute(plan, command)
        try:
            header, answer = read_csv(destination)
        except (OSError, ValueError) as error:
            raise RunError(f"its output cannot be read: {error}") from error
    if header != trial.table.header:
        raise RunError(f"the header came back as {','.join(header)}")
    return trial.score_cells(answer) | cost._asdict()


def run_peer(plan: Plan, name: str, trial: Trial) -> Figures:
    with TemporaryDirectory() as folder:
        source, destination = f"{folder}/given.npz", f"{folder}/made.npz"
        np.savez(source, given=trial.given, categorical=trial.table.categorical)
        command = [sys.executable, "-m", "compare.peers", plan.job, name, str(plan.seed), source, destination]
        process, _ = execute(plan, command)
        with np.load(destination) as result:
            cost = Cost(float(result["wall"]), float(result["cpu"]), process.peak_mb)
            return trial.score_values(result["made"]) | cost._asdict()
