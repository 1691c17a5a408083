"""The whole way, from `npm run bench` to the saved results."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from compare.meter import Cost

ROOT = Path(__file__).parents[2]


def run_bench(folder, *flags):
    """Fills the folder's tables with means, and returns all that is saved there."""
    saved = folder / "results.jsonl"
    common = ["--method", "mean", "--peers", "mean", "--backend", "cpu", "--save", saved]
    command = ["node", "scripts/run.js", "bench/main.ts", folder, "impute", *common, *flags]
    subprocess.run(command, cwd=ROOT, check=True, env={**os.environ, "LACUNA_PYTHON": sys.executable})
    return [json.loads(line) for line in saved.read_text().splitlines()]


@pytest.fixture
def folder(tmp_path, draw):
    np.savetxt(tmp_path / "tiny.csv", draw(60), "%.3f", ",", header="x,y,sign", comments="")
    return tmp_path


def test_the_command_runs_each_seed_beside_a_peer(folder):
    records = run_bench(folder, "--seed", "0,1")
    ours = [record for record in records if record.get("side") == "lacuna"]
    assert [record["seed"] for record in ours] == [0, 1]
    assert ours[0]["rmse"] != ours[1]["rmse"]
    assert records[-1]["rmse_ratio"] == pytest.approx(1, abs=0.01)


def test_a_saved_peer_lends_its_scores_but_not_its_time(folder):
    run_bench(folder, "--reuse")
    records = run_bench(folder, "--reuse", "--seed", "0,1")
    first, reused, other_seed = [record for record in records if record.get("side") == "peer"]
    assert reused == {key: value for key, value in first.items() if key not in Cost._fields}
    assert "cpu_seconds" in other_seed
    assert [list(record["cpu_ratio"]) for record in records if record["kind"] == "ratios"] == [
        ["mean"],
        [],
        ["mean"],
    ]
