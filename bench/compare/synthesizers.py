"""The peers that make twins. Each takes complete rows and returns as many new ones."""

import numpy as np
from scipy.special import ndtr, ndtri
from sklearn.tree import DecisionTreeClassifier, DecisionTreeRegressor

from .arrays import Mask, Values


def sample_independently(given: Values, categorical: Mask, seed: int) -> Values:
    """Keeps every column's values and none of the relations between them."""
    return np.random.default_rng(seed).permuted(given, axis=0)


def sample_from_copula(given: Values, categorical: Mask, seed: int) -> Values:
    """Correlated normal draws, mapped back through each column's own quantiles."""
    rng = np.random.default_rng(seed)
    count, width = given.shape
    # Ties are broken at random: by row order they would correlate columns that have nothing in common.
    order = np.lexsort((rng.random(given.shape), given), axis=0)
    scores = ndtri((order.argsort(axis=0) + 1) / (count + 1))
    normals = rng.multivariate_normal(np.zeros(width), np.corrcoef(scores, rowvar=False), size=count)
    ranks = np.minimum(ndtr(normals) * count, count - 1).astype(int)
    columns = np.arange(width)
    return given[order[ranks, columns], columns]


def sample_with_cart(given: Values, categorical: Mask, seed: int) -> Values:
    """Sequential CART as in synthpop: a tree on the earlier columns, then a real value from the leaf."""
    rng = np.random.default_rng(seed)
    twin = np.zeros_like(given)
    twin[:, 0] = given[rng.integers(len(given), size=len(given)), 0]
    for j in range(1, given.shape[1]):
        kind = DecisionTreeClassifier if categorical[j] else DecisionTreeRegressor
        tree = kind(min_samples_leaf=5, random_state=seed).fit(given[:, :j], given[:, j])
        real_leaves, twin_leaves = tree.apply(given[:, :j]), tree.apply(twin[:, :j])
        sizes = np.bincount(real_leaves)
        starts = np.cumsum(sizes) - sizes
        donors = real_leaves.argsort(kind="stable")[starts[twin_leaves] + rng.integers(sizes[twin_leaves])]
        twin[:, j] = given[donors, j]
    return twin
