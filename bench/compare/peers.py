"""Lists the peers, and runs one: `python -m compare.peers JOB NAME SEED IN.npz OUT.npz`."""

import importlib
import sys
import time
from collections.abc import Callable

import numpy as np

from . import imputers, packages, synthesizers
from .arrays import Mask, Values

PEERS: dict[str, dict[str, Callable[[Values, Mask, int], Values]]] = {
    "impute": {
        "mean": imputers.fill_with_mean,
        "linear": imputers.fill_with_linear_models,
        "boosted": imputers.fill_with_boosting,
        "forest": imputers.fill_with_forests,
        "miceforest": packages.fill_with_miceforest,
        "hyperimpute": packages.fill_with_hyperimpute,
    },
    "synthesize": {
        "independent": synthesizers.sample_independently,
        "copula": synthesizers.sample_from_copula,
        "cart": synthesizers.sample_with_cart,
        "sdv-copula": packages.sample_with_sdv_copula,
        "sdv-tvae": packages.sample_with_sdv_tvae,
    },
}


def main(job: str, name: str, seed: str, source: str, destination: str) -> None:
    """Times the algorithm alone, so that Python's slow imports never flatter Lacuna."""
    with np.load(source) as arrays:
        given, categorical = arrays["given"], arrays["categorical"]
    if name in packages.MODULES:
        importlib.import_module(packages.MODULES[name])
    wall, cpu = time.perf_counter(), time.process_time()
    made = PEERS[job][name](given, categorical, int(seed))
    np.savez(destination, made=made, wall=time.perf_counter() - wall, cpu=time.process_time() - cpu)


if __name__ == "__main__":
    main(*sys.argv[1:])
