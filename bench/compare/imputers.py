"""The peers that fill gaps."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.stats import mode
from sklearn import ensemble, linear_model

from .arrays import Mask, Values, embed


def fill_with_mean(given: Values, categorical: Mask, seed: int) -> Values:
    """A number's mean, or a category's most frequent label."""
    typical = np.nanmean(given, axis=0)
    for j in np.flatnonzero(categorical):
        typical[j] = mode(given[:, j], nan_policy="omit").mode
    return np.where(np.isnan(given), typical, given)


def boosted_trees(for_category: bool, class_iterations: int, seed: int) -> Any:
    if for_category:
        model = ensemble.HistGradientBoostingClassifier(max_iter=class_iterations)
    else:
        model = ensemble.HistGradientBoostingRegressor()
    return model.set_params(l2_regularization=1.0, early_stopping=False, random_state=seed)


def chain(
    given: Values, categorical: Mask, model_for: Callable[[bool], Any], sweeps: int, embedded: bool = False
) -> Values:
    """Starts from the means, then predicts each column from the others in turn, fewest gaps first."""
    gaps = np.isnan(given)
    filled = fill_with_mean(given, categorical, seed=0)
    varies = np.nanmin(given, axis=0) < np.nanmax(given, axis=0)
    schedule = [j for j in gaps.sum(axis=0).argsort(kind="stable") if gaps[:, j].any() and varies[j]]
    for j in schedule * sweeps:
        rest = np.arange(given.shape[1]) != j
        inputs = embed(filled[:, rest], categorical[rest]) if embedded else filled[:, rest]
        known = ~gaps[:, j]
        model = model_for(categorical[j]).fit(inputs[known], given[known, j])
        filled[~known, j] = model.predict(inputs[~known])
    return filled


def fill_with_linear_models(given: Values, categorical: Mask, seed: int) -> Values:
    """Chained equations with the regressor that scikit-learn's IterativeImputer uses."""

    def model_for(category: bool) -> Any:
        return linear_model.RidgeClassifier() if category else linear_model.BayesianRidge()

    return chain(given, categorical, model_for, sweeps=5, embedded=True)


def fill_with_boosting(given: Values, categorical: Mask, seed: int) -> Values:
    return chain(given, categorical, lambda category: boosted_trees(category, 40, seed), sweeps=3)


def fill_with_forests(given: Values, categorical: Mask, seed: int) -> Values:
    """missForest (Stekhoven and Bühlmann, 2012), with a fixed number of sweeps."""

    def model_for(category: bool) -> Any:
        if category:
            forest = ensemble.RandomForestClassifier()
        else:
            forest = ensemble.RandomForestRegressor(min_samples_split=6)
        return forest.set_params(n_estimators=100, max_features="sqrt", n_jobs=-1, random_state=seed)

    return chain(given, categorical, model_for, sweeps=4)
