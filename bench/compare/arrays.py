"""The shapes of data that pass between the parts. Every matrix is rows by columns."""

import numpy as np
from numpy.typing import NDArray

Cells = NDArray[np.object_]  # text as written; "" is a gap
Values = NDArray[np.float64]  # numbers, and categories as the rank of their label; NaN is a gap
Mask = NDArray[np.bool_]


def standardize(values: Values) -> Values:
    """Each column at mean 0 and deviation 1. Gaps and constant columns become 0."""
    deviation = np.nanstd(values, axis=0)
    return np.nan_to_num((values - np.nanmean(values, axis=0)) / np.where(deviation > 1e-12, deviation, 1))


def embed(values: Values, categorical: Mask) -> Values:
    """Complete rows as points in space: standardised numbers, then an indicator for each label."""
    blocks = [standardize(values[:, ~categorical])]
    for column in values[:, categorical].T:
        labels, index = np.unique(column, return_inverse=True)
        blocks.append(np.eye(len(labels))[index])
    return np.hstack(blocks)
