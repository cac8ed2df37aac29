"""`fslverify table` on two cores against one, and its peak memory on a long sweep against a short one.

Each run is the whole command, start-up included, in an empty folder. CPU time is that of the command and its workers.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time

from fslverify.sweep.local import cores

SWEEP = ["--alpha", "0.025:2:0.025", "--index", "0-19", "--digits", "30"]
REPEATS, TARGET = 2, 1.7
LENGTHS, GROWTH = (100, 1000), 1.1

_COMMAND = """
import atexit, resource
from fslverify.cli import main
atexit.register(lambda: print(*(resource.getrusage(who).ru_maxrss for who in (0, -1))))  # itself, its largest worker
main()
"""
_LOOP = """
from fractions import Fraction
from fslverify import Problem
assert all(Problem(Fraction(n, 40)).certify(range(20), 30).complete for n in range(1, 81))
"""


def timed(script: str, *words: str) -> tuple[float, float, str]:
    """Wall seconds, CPU seconds, and the output."""
    threads = {"FSLVERIFY_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"} if script is _LOOP else {}
    with tempfile.TemporaryDirectory() as folder:
        before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-c", script, *words], cwd=folder, env=os.environ | threads, capture_output=True, text=True
        )
        wall, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode:
        sys.exit(f"a run failed:\n{done.stderr}")
    return wall, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done.stdout


def table(*words: str) -> tuple[float, float, str]:
    return timed(_COMMAND, "table", *words, "--output", "t.csv")


def speed() -> bool:
    print(f"fslverify table {' '.join(SWEEP)}: the fastest of {REPEATS} runs, taken in turn")
    runs = [[timed(_LOOP), table(*SWEEP, "--jobs", "1"), table(*SWEEP, "--jobs", "2")] for _ in range(REPEATS)]
    loop, one, two = map(min, zip(*runs, strict=True))
    print(f"{'':26}{'wall, s':>8}{'CPU, s':>8}{'cores used':>12}{'CPU / loop':>12}")
    for name, (wall, cpu, _) in {"a plain loop of certify": loop, "--jobs 1": one, "--jobs 2": two}.items():
        print(f"{name:26}{wall:8.1f}{cpu:8.1f}{cpu / wall:12.2f}{cpu / loop[1]:12.2f}")
    ratio = one[0] / two[0]
    print(f"CPU-time overhead of the second core: {two[1] / one[1] - 1:+.0%}")
    print(f"two cores are {ratio:.2f} times as fast as one, target {TARGET}: {'met' if ratio >= TARGET else 'MISSED'}")
    if one[1] / one[0] < 0.95 or two[1] / two[0] < 1.8:
        print("The runs did not get their cores in full. If the machine was busy, measure again when it is idle.")
    return ratio >= TARGET


def memory() -> bool:
    peaks = []
    for count in LENGTHS:
        orders = f"{count + 1}/{count}:2:1/{count}"
        output = table("--alpha", orders, "--index", "0-4", "--digits", "5", "--jobs", "2")[2]
        peaks.append([int(peak) / (2**20 if sys.platform == "darwin" else 2**10) for peak in output.split()])
        print("peak memory with {} rows: the command {:.0f} MiB, a worker {:.0f} MiB".format(5 * count, *peaks[-1]))
    ratio = max(long / short for short, long in zip(*peaks, strict=True))
    print(f"worst ratio {ratio:.2f}, target at most {GROWTH}: {'met' if ratio <= GROWTH else 'MISSED'}")
    return ratio <= GROWTH


if __name__ == "__main__":
    if cores() < 2:
        sys.exit("this benchmark needs two cores")
    sys.exit(not all([speed(), memory()]))
