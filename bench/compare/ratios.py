"""Sets one method's figures against the peers', for a table and over all tables."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean

from .scores import Figures


@dataclass(frozen=True)
class Match:
    """One method and the peers, on one table."""

    ours: Figures
    peers: dict[str, Figures]


def ratio(ours: float, theirs: float) -> float:
    if theirs == 0:
        return 1 if ours == 0 else math.inf
    return ours / theirs


def geometric_mean(values: list[float]) -> float:
    return math.prod(value ** (1 / len(values)) for value in values)


OVER_TABLES: dict[str, Callable[[list[float]], float]] = {
    "rmse_ratio": geometric_mean,
    "worst_ratio": max,
    "copies": max,
    "peak_mb": max,
}


def standing(match: Match) -> Figures:
    """The figures that apply to this table, given the peers that ran."""
    ours, peers = match.ours, match.peers.values()
    figures: Figures = {}
    if "rmse" in ours and peers:
        figures["rmse_ratio"] = ratio(ours["rmse"], min(peer["rmse"] for peer in peers))
        figures["worst_ratio"] = figures["rmse_ratio"]
        figures["accuracy_points"] = 100 * (ours["accuracy"] - max(peer["accuracy"] for peer in peers))
    if "utility" in ours:
        keys = (
            "shape",
            "trend",
            "detection",
            "kernel_detection",
            "dcr_share",
            "copies",
            "utility",
            "overlap",
        )
        figures |= {key: ours[key] for key in keys if key in ours}
        if "cart" in match.peers:
            figures["utility_gain"] = ours["utility"] - match.peers["cart"]["utility"]
            figures["overlap_gain"] = ours["overlap"] - match.peers["cart"]["overlap"]
    figures["peak_mb"] = ours["peak_mb"]
    return {key: value for key, value in figures.items() if not math.isnan(value)}


def summarize(matches: list[Match]) -> Figures:
    """Each figure over the tables that have it: the mean, unless OVER_TABLES says otherwise."""
    by_key: dict[str, list[float]] = {}
    for match in matches:
        for key, value in standing(match).items():
            by_key.setdefault(key, []).append(value)
    return {key: OVER_TABLES.get(key, fmean)(values) for key, values in by_key.items()}


def time_ratios(matches: list[Match], clock: str) -> Figures:
    """Our total time over each peer's, on the tables where both were timed."""
    ratios: Figures = {}
    for name in dict.fromkeys(name for match in matches for name in match.peers):
        shared = [match for match in matches if clock in match.peers.get(name, {})]
        if shared:
            ours = sum(match.ours[clock] for match in shared)
            ratios[name] = ratio(ours, sum(match.peers[name][clock] for match in shared))
    return ratios
