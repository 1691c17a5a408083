"""RefiDiff's protocol (Ahamed, Ye and Cheng, 2026), in sample: 70% of the rows, without the label."""

from dataclasses import replace

import numpy as np

from .arrays import Mask, Values
from .gaps import gap_chances
from .tables import Table, encode
from .trials import Filling

TRAINING_SHARE = 0.7


def label_of(table: Table) -> int:
    """The paper's labels are classes. Where the usual target is a number, the last category stands in."""
    categories = np.flatnonzero(table.categorical)
    return table.target if table.categorical[table.target] or not categories.size else int(categories[-1])


def choose_hidden(values: Values, pattern: str, rate: float, rng: np.random.Generator) -> Mask:
    """Unlike in gaps.py, the causes are not scaled, and under MAR the other columns make up for them."""
    hidden = rng.random(values.shape) < rate
    if pattern == "mcar":
        return hidden
    cause_share = 0.3 if rate <= 0.3 else 0.1
    columns = rng.permutation(values.shape[1])
    causes, others = np.split(columns, [max(1, int(cause_share * len(columns)))])
    if pattern == "mar":
        hidden[:, causes] = False
        rate = min(0.99, rate / (1 - cause_share))
    for j in others:
        hidden[:, j] = rng.random(len(values)) < gap_chances(np.nan_to_num(values[:, causes]), rate, rng)
    return hidden


class RefiDiffFilling(Filling):
    def __init__(self, table: Table, pattern: str, rate: float, seed: int) -> None:
        rng = np.random.default_rng(seed)
        cells = rng.permutation(table.cells)[: round(TRAINING_SHARE * len(table.cells))]
        (values,) = encode([cells], table.categorical)
        # The label may cause gaps, though no contender sees it.
        hidden = choose_hidden(values, pattern, rate, rng) & ~np.isnan(values)
        inputs = np.arange(len(table.header)) != label_of(table)
        # A blank row is not a record.
        kept = np.ix_((~hidden & ~np.isnan(values))[:, inputs].any(axis=1), inputs)

        self.truth_cells, self.truth, self.hidden = cells[kept], values[kept], hidden[kept]
        self.given_cells = np.where(self.hidden, "", self.truth_cells)
        self.given = np.where(self.hidden, np.nan, self.truth)
        header = [name for name, is_input in zip(table.header, inputs, strict=True) if is_input]
        self.table = replace(
            table, header=header, cells=self.truth_cells, categorical=table.categorical[inputs], target=0
        )
