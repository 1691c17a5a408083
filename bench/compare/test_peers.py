import numpy as np
import pytest

from compare.gaps import choose_hidden
from compare.peers import PEERS
from compare.scores import score_filling, shape


def test_mean_gives_the_mean_and_the_commonest_label():
    given = np.array([[1, 0], [2, 2], [6, 2], [np.nan, np.nan]])
    assert PEERS["impute"]["mean"](given, np.array([False, True]), 0)[-1].tolist() == [3, 2]


@pytest.mark.parametrize("name", ["linear", "boosted", "forest"])
def test_chained_imputers_use_the_other_columns(name, draw, categorical):
    truth = draw(200)
    hidden = choose_hidden(truth, "mcar", 0.1, seed=0)
    filled = PEERS["impute"][name](np.where(hidden, np.nan, truth), categorical, 0)
    figures = score_filling(truth, filled, hidden, categorical)
    assert (filled == truth)[~hidden].all()
    assert figures["rmse"] < 0.5
    assert figures["accuracy"] > 0.8


@pytest.mark.parametrize(("name", "correlation"), [("independent", 0), ("copula", 1), ("cart", 1)])
def test_synthesizers_keep_shapes_and_all_but_one_keep_relations(name, correlation, draw, categorical):
    given = draw(1000)
    twin = PEERS["synthesize"][name](given, categorical, 0)
    assert shape(given, twin, categorical) < 0.05
    assert np.corrcoef(twin.T)[0, 1] == pytest.approx(correlation, abs=0.1)
