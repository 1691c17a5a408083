import numpy as np
import pytest
from threadpoolctl import threadpool_limits


@pytest.fixture(autouse=True)
def one_thread():
    """On tables this small, more threads only wait for each other."""
    with threadpool_limits(1):
        yield


@pytest.fixture
def draw():
    """Draws rows of x, nearly x, and whether x is positive."""
    rng = np.random.default_rng(1)

    def rows(count):
        x = rng.normal(size=count)
        return np.column_stack([x, x + 0.1 * rng.normal(size=count), x > 0])

    return rows


@pytest.fixture
def categorical():
    return np.array([False, False, True])
