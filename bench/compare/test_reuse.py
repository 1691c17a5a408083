import numpy as np
import pytest

from compare.errors import InputError
from compare.reuse import read_saved_scores, trial_digest
from compare.tables import build_table
from compare.trials import Filling, Twinning


def table(start=0):
    cells = np.array([[str(start + i), str(i % 7), str(i % 5), str(i % 3)] for i in range(60)], dtype=object)
    return build_table("counts", list("abcd"), cells, {})


def test_only_the_same_trial_has_the_same_digest():
    trials = [
        Filling(table(), "mcar", 0.3, 0),
        Filling(table(start=1), "mcar", 0.3, 0),
        Filling(table(), "blocks", 0.3, 0),
        Filling(table(), "mcar", 0.5, 0),
        Twinning(table(), 0),
        Twinning(table(), 0, limit=20),
    ]
    digests = [trial_digest(trial, seed) for trial in trials for seed in (0, 1)]
    assert len(set(digests)) == len(digests)
    assert trial_digest(Filling(table(), "mcar", 0.3, 0), 0) == digests[0]


@pytest.mark.parametrize("text", ["a,b\n1,2\n", "[1]\n", '{"name": 1}\n'])
def test_another_kind_of_file_is_refused(tmp_path, text):
    (tmp_path / "other").write_text(text)
    with pytest.raises(InputError, match="other does not hold saved results"):
        read_saved_scores(tmp_path / "other")
