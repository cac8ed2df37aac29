"""How the time and the peak memory of whole commands grow with the digits and the index. Linux only."""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial

from bench_certify import dense_eigenvalues, seconds


def measure(words: str, folder: str) -> tuple[float, float]:
    """Wall seconds and peak megabytes of a command in a process of its own."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "fslverify", *words.split()]
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"fslverify {words} did not succeed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main() -> None:
    yardstick = seconds(partial(dense_eigenvalues, 100))
    print(f"Yardstick: {yardstick:.2f} s")
    commands = ["solve --alpha 1 --potential 2*x*(x+1) --size 1000 --index 0-9"]
    for digits in (30, 100, 300):
        for index in (5, 50):
            commands += [f"certify --alpha 1 --index {index} --digits {digits} --certificate c.json", "check c.json"]
    with tempfile.TemporaryDirectory() as folder:
        for words in commands:
            taken, memory = measure(words, folder)
            print(f"{taken:7.1f} s {taken / yardstick:7.2f} yardsticks {memory:6.0f} MB  {words}", flush=True)


if __name__ == "__main__":
    main()
