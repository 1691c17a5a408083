"""Measures a command's time and memory.

Linux starts a child's peak memory at its parent's, and the benchmark's own is large. So this file runs
itself as a small go-between, which starts the command. It must import only the standard library.
"""

import json
import resource
import subprocess
import sys
import time
from typing import NamedTuple


class Cost(NamedTuple):
    wall_seconds: float
    cpu_seconds: float
    peak_mb: float


def measure(command: list[str], env: dict[str, str] | None = None) -> tuple[Cost, str]:
    """The cost of a command, and its standard output. Raises CalledProcessError if it fails."""
    go_between = [sys.executable, "-I", __file__, *command]
    result = subprocess.run(go_between, env=env, capture_output=True, check=True, encoding="utf-8")
    cost, output = json.loads(result.stdout)
    return Cost(*cost), output


def main(command: list[str]) -> int:
    start = time.perf_counter()
    result = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8")
    wall = time.perf_counter() - start
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    json.dump([Cost(wall, usage.ru_utime + usage.ru_stime, peak_bytes / 1e6), result.stdout], sys.stdout)
    if result.returncode < 0:
        sys.exit(f"stopped by signal {-result.returncode}")
    return result.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
