import numpy as np
import pytest

from .refidiff import RefiDiffFilling, choose_hidden
from .tables import build_table


@pytest.mark.parametrize(
    ("pattern", "whole", "share"), [("mcar", 0, 0.3), ("mar", 3, 0.429), ("mnar", 0, 0.3)]
)
def test_gaps_fall_at_the_published_rates(pattern, whole, share):
    rng = np.random.default_rng(0)
    shares = np.sort(choose_hidden(rng.normal(size=(8000, 10)), pattern, 0.3, rng).mean(axis=0))
    assert shares == pytest.approx([0] * whole + [share] * (10 - whole), abs=0.02)


@pytest.mark.parametrize(("target", "header"), [("kind", ["x", "y", "side"]), ("y", ["x", "kind", "y"])])
def test_contenders_get_seven_tenths_of_the_rows_and_no_label(target, header):
    cells = np.array([[str(i), "ab"[i % 2], str(i * i), "lr"[i % 2]] for i in range(100)], dtype=object)
    table = build_table("t", ["x", "kind", "y", "side"], cells, {"target": target})
    trial = RefiDiffFilling(table, "mcar", 0.1, 0)
    assert trial.table.header == header
    assert trial.given.shape == (70, 3)
    assert (np.isnan(trial.given) == (trial.given_cells == "")).all()
    assert trial.score_cells(trial.truth_cells)["rmse"] == 0
    assert trial.score_values(np.nan_to_num(trial.given))["rmse"] > 1
