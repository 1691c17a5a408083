"""Runs a plan from bench/main.ts: `python -m compare PLAN_AS_JSON`."""

import json
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from .contenders import check_names, choose_methods, choose_peers, run_lacuna, run_peer, start_up_seconds
from .errors import InputError, RunError
from .gaps import PATTERNS
from .plan import Plan
from .ratios import Match
from .refidiff import RefiDiffFilling
from .report import Report, say
from .reuse import SavedScores, read_saved_scores, trial_digest
from .scores import Figures
from .tables import load_tables
from .trials import Filling, Trial, Twinning

RUNNERS: dict[str, Callable[[Plan, str, Trial], Figures]] = {"lacuna": run_lacuna, "peer": run_peer}


def run_side(plan: Plan, side: str, names: list[str], trial: Trial, report: Report) -> dict[str, Figures]:
    """The figures of those contenders that finished."""
    finished = {}
    for name in names:
        try:
            finished[name] = RUNNERS[side](plan, name, trial)
        except RunError as error:
            report.failure(side, name, str(error))
        else:
            report.run(side, name, finished[name])
    return finished


def run_peers(
    plan: Plan, names: list[str], trial: Trial, saved: SavedScores, report: Report
) -> dict[str, Figures]:
    digest = trial_digest(trial, plan.seed)
    reused = {name: saved[digest, name] for name in names if (digest, name) in saved}
    for name, figures in reused.items():
        report.run("peer", name, figures)
    return reused | run_side(plan, "peer", [name for name in names if name not in reused], trial, report)


def prepare_trials(plan: Plan) -> dict[str | None, list[Trial]]:
    """Every trial, by pattern of gaps. Made first, so that a bad table cannot end a long run halfway."""
    check_names("pattern", plan.patterns, PATTERNS)
    tables = load_tables(Path(plan.folder), plan.tables)
    if plan.job == "synthesize":
        return {None: [Twinning(table, plan.seed, plan.limit) for table in tables]}
    filling = RefiDiffFilling if plan.protocol == "refidiff" else Filling
    return {
        pattern: [filling(table, pattern, plan.rate, plan.seed) for table in tables]
        for pattern in plan.patterns
    }


def run_trials(
    plan: Plan, methods: list[str], peers: list[str], trials: list[Trial], pattern: str | None, report: Report
) -> dict[str, list[Match]]:
    matches: dict[str, list[Match]] = {method: [] for method in methods}
    saved = read_saved_scores(Path(plan.save)) if plan.reuse and plan.save else {}
    for trial in trials:
        report.begin_table(trial.table, pattern, plan.seed, trial_digest(trial, plan.seed))
        ours = run_side(plan, "lacuna", methods, trial, report)
        theirs = run_peers(plan, peers, trial, saved, report) if ours else {}
        for method, figures in ours.items():
            matches[method].append(Match(figures, theirs))
            report.table_ratios(method, matches[method][-1])
    return matches


def run_plan(plan: Plan) -> int:
    """Returns the number of runs that failed."""
    peers, methods = choose_peers(plan), choose_methods(plan)
    for method in plan.methods:
        if method not in methods:
            say(f"Skipping {method}, which cannot {plan.job}.")
    if not methods:
        return 0

    runs = [(own, prepare_trials(own)) for own in (replace(plan, seed=seed) for seed in plan.seeds)]
    report = Report(plan)
    report.begin(start_up_seconds(plan))
    for pattern, trials in runs[0][1].items():
        by_seed = [run_trials(own, methods, peers, each[pattern], pattern, report) for own, each in runs]
        report.begin_overall(pattern)
        for method in methods:
            report.overall_ratios(method, [matches[method] for matches in by_seed], len(trials))
    return report.failures


def main(plan_as_json: str) -> int:
    try:
        # Idle scoring threads keep spinning for a while, and would take time from the next contender.
        with threadpool_limits(1):
            return 1 if run_plan(Plan(**json.loads(plan_as_json))) else 0
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except RunError as error:
        print(f"Lacuna does not start: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
