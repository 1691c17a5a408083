"""Prints results as they come, and saves each as a line of JSON."""

import json
import math
import textwrap
from dataclasses import asdict
from pathlib import Path

import sklearn

from .errors import InputError
from .plan import Plan
from .ratios import Match, summarize, time_ratios
from .scores import Figures
from .tables import Table

NAME_WIDTH = 20
DECIMALS = {"peak_mb": 0, "wall_seconds": 2, "cpu_seconds": 2, "accuracy_points": 2}


def show(key: str, value: float) -> str:
    return "-" if math.isnan(value) else f"{value:z.{DECIMALS.get(key, 3)}f}"


def show_all(figures: Figures) -> str:
    return " ".join(f"{key}={show(key, value)}" for key, value in figures.items())


def say(text: str = "") -> None:
    print(text, flush=True)


def say_row(name: str, cells: dict[str, str]) -> None:
    say(f"  {name:{NAME_WIDTH}}" + "".join(cell.rjust(max(len(key), 6) + 2) for key, cell in cells.items()))


def for_json(figures: Figures) -> dict[str, float | None]:
    return {key: float(f"{value:.6g}") if math.isfinite(value) else None for key, value in figures.items()}


class Report:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.failures = 0
        self._place: dict[str, object] = {}
        self._needs_header = False

    def begin(self, start_up: float) -> None:
        plan, version = self.plan, sklearn.__version__
        settings = {key: asdict(plan)[key] for key in ("flags", "rate", "seeds", "cores", "machine")}
        self._save("setup", **settings, scikit_learn=version, start_up_seconds=round(start_up, 3))
        say(f"{plan.machine}, scikit-learn {version}; cores: {plan.cores}")
        say(
            f"Lacuna's times include its start-up ({start_up:.2f} s). The peers' times do not include theirs."
        )

    def begin_table(self, table: Table, pattern: str | None, seed: int, digest: str) -> None:
        self._place = {"pattern": pattern, "table": table.name, "seed": seed, "trial": digest}
        self._needs_header = True
        gaps = f", {self.plan.rate:.0%} hidden ({pattern})" if pattern else ""
        say(f"\n{table.name}: {len(table.cells):,} rows, {len(table.header)} columns{gaps}, seed {seed}")
        if table.left_out:
            say(f"  Left out as empty, ids or text: {', '.join(table.left_out)}")

    def begin_overall(self, pattern: str | None) -> None:
        self._place = {"pattern": pattern}
        say(f"\nOverall ({pattern})" if pattern else "\nOverall")

    def run(self, side: str, name: str, figures: Figures) -> None:
        if self._needs_header:
            say_row("", {key: key for key in figures})
            self._needs_header = False
        say_row(f"{side} {name}", {key: show(key, value) for key, value in figures.items()})
        self._save("run", side=side, method=name, **for_json(figures))

    def failure(self, side: str, name: str, reason: str) -> None:
        self.failures += 1
        say(f"  {side} {name} FAILED\n{textwrap.indent(reason, '    ')}")
        self._save("failure", side=side, method=name, reason=reason)

    def table_ratios(self, method: str, match: Match) -> None:
        # The rest of a table's standing is in its row above.
        relative = ("rmse_ratio", "accuracy_points", "utility_gain", "overlap_gain")
        figures = {key: value for key, value in summarize([match]).items() if key in relative}
        if match.peers:
            self._ratios("ratios", f"{method} against the peers", method, figures, [match])

    def overall_ratios(self, method: str, by_seed: list[list[Match]], tables: int) -> None:
        matches = [match for own in by_seed for match in own]
        title = f"{method} in {len(matches)} of {tables * len(by_seed)} runs"
        self._ratios("overall", title, method, summarize(matches), matches)
        if len(by_seed) > 1:
            for seed, own in zip(self.plan.seeds, by_seed, strict=True):
                say(f"    seed {seed}: {show_all(summarize(own))}")

    def _ratios(self, kind: str, title: str, method: str, figures: Figures, matches: list[Match]) -> None:
        say(f"  {title}: {show_all(figures)}")
        clocks = {f"{clock}_ratio": time_ratios(matches, f"{clock}_seconds") for clock in ("wall", "cpu")}
        for key, by_peer in clocks.items():
            if by_peer:
                say(f"    {key:10} " + " ".join(f"{peer}={value:.2f}" for peer, value in by_peer.items()))
        times = {key: for_json(by_peer) for key, by_peer in clocks.items()}
        self._save(kind, method=method, tables=len(matches), **for_json(figures), **times)

    def _save(self, kind: str, **fields: object) -> None:
        if self.plan.save is None:
            return
        record = {"kind": kind, "job": self.plan.job, **self._place, **fields}
        try:
            with Path(self.plan.save).open("a", encoding="utf-8") as file:
                print(json.dumps(record), file=file)
        except OSError as error:
            raise InputError(f"Cannot write {self.plan.save}: {error.strerror}.") from error
