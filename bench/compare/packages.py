"""Peers that are published packages, each with its own defaults. They run only when named in `--peers`."""

from typing import Any

import numpy as np

from .arrays import Mask, Values

# What each imports, which is done before its clock starts.
MODULES = {
    "miceforest": "miceforest",
    "hyperimpute": "hyperimpute.plugins.imputers",
    "sdv-copula": "sdv.single_table",
    "sdv-tvae": "sdv.single_table",
}


def as_frame(given: Values, categorical: Mask) -> Any:
    import pandas as pd

    frame = pd.DataFrame(given, columns=[f"c{j}" for j in range(given.shape[1])])
    return frame.astype(dict.fromkeys(frame.columns[categorical], "category"))


def fill_with_miceforest(given: Values, categorical: Mask, seed: int) -> Values:
    """Mean matching is off: it adds noise on purpose, which would count against it here."""
    import miceforest

    kernel = miceforest.ImputationKernel(
        as_frame(given, categorical), mean_match_candidates=0, random_state=seed
    )
    kernel.mice(3)
    return np.asarray(kernel.complete_data(), dtype=float)


def fill_with_hyperimpute(given: Values, categorical: Mask, seed: int) -> Values:
    """It takes no column types, so its answer for a category is moved to the nearest code."""
    import pandas as pd
    from hyperimpute.plugins.imputers import Imputers

    filled = np.array(
        Imputers().get("hyperimpute", random_state=seed).fit_transform(pd.DataFrame(given.copy())), float
    )
    filled[:, categorical] = filled[:, categorical].round()
    return filled


def sample_with_sdv(synthesizer: str, given: Values, categorical: Mask, seed: int) -> Values:
    import torch
    from sdv import single_table
    from sdv.metadata import Metadata

    torch.manual_seed(seed)
    frame = as_frame(given, np.zeros_like(categorical))
    kinds = {
        name: {"sdtype": "categorical" if kind else "numerical"}
        for name, kind in zip(frame, categorical, strict=True)
    }
    model = getattr(single_table, synthesizer)(
        Metadata.load_from_dict({"tables": {"table": {"columns": kinds}}})
    )
    model.fit({"table": frame})
    return np.asarray(model.sample(len(frame))["table"][frame.columns], dtype=float)


def sample_with_sdv_copula(given: Values, categorical: Mask, seed: int) -> Values:
    return sample_with_sdv("GaussianCopulaSynthesizer", given, categorical, seed)


def sample_with_sdv_tvae(given: Values, categorical: Mask, seed: int) -> Values:
    return sample_with_sdv("TVAESynthesizer", given, categorical, seed)
