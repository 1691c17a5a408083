"""The peers' scores from earlier runs. A peer is seeded, so the same trial gives it the same scores."""

import hashlib
import json
import math
from pathlib import Path

import sklearn

from .errors import InputError
from .meter import Cost
from .scores import Figures
from .trials import Trial, Twinning

SavedScores = dict[tuple[str, str], Figures]  # by a trial's digest and a peer's name
NOT_SCORES = {"kind", "job", "pattern", "table", "seed", "trial", "side", "method", *Cost._fields}


def trial_digest(trial: Trial, seed: int) -> str:
    """Identifies what a peer is given and is scored against, its seed, and the version of scikit-learn."""
    hidden = trial.holdout if isinstance(trial, Twinning) else trial.truth
    setting = (type(trial).__name__, seed, trial.table.target, sklearn.__version__)
    digest = hashlib.sha256(repr(setting).encode())
    for array in (trial.given, hidden, trial.table.categorical):
        digest.update(array.tobytes())
    return digest.hexdigest()[:16]


def read_saved_scores(path: Path) -> SavedScores:
    """Leaves out time and memory, which compare only within one run."""
    try:
        lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
        peers = [run for run in map(json.loads, lines) if run["kind"] == "run" and run["side"] == "peer"]
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} does not hold saved results: {error}.") from error
    return {
        (run["trial"], run["method"]): {
            key: math.nan if value is None else value for key, value in run.items() if key not in NOT_SCORES
        }
        for run in peers
        if "trial" in run
    }
