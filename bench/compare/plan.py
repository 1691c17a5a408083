"""What to run, as bench/main.ts hands it over."""

from dataclasses import dataclass
from typing import Literal

Job = Literal["impute", "synthesize"]


@dataclass(frozen=True)
class Plan:
    job: Job
    folder: str
    tables: list[str]  # empty for all
    lacuna: list[str]  # the command that starts Lacuna
    methods: list[str]
    flags: list[str]
    peers: list[str] | None  # None for all
    patterns: list[str]
    rate: float
    seeds: list[int]
    cores: int
    machine: str
    save: str | None
    reuse: bool = False  # whether to take the peers' scores from `save`, where it has them
    protocol: Literal["lacuna", "refidiff"] = "lacuna"  # how a table is turned into a trial of filling
    limit: int | None = None  # the most rows that a twin is made from
    seed: int = 0  # which of the seeds is being run
