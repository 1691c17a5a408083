import subprocess
import sys

import pytest

from compare.meter import measure


def test_peak_memory_is_the_commands_own_and_not_the_callers():
    _ballast = b"x" * 200_000_000
    cost, output = measure([sys.executable, "-c", "print(len(b'x' * 60_000_000))"])
    assert output == "60000000\n"
    assert 60 < cost.peak_mb < 150


def test_a_failure_keeps_its_message():
    with pytest.raises(subprocess.CalledProcessError) as failure:
        measure([sys.executable, "-c", "raise SystemExit('no luck')"])
    assert failure.value.stderr == "no luck\n"
