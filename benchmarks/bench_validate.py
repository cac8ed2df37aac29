"""The CPU time of `validate` at the default tolerance, over that of `certify` of ten indices to 15 digits.

The values are ten right ones, ten from a difference scheme, those times 1.37, and all 1000 of that scheme. Each is
timed as a call in a running program and as a whole command. A time is the least of several, taken in turns.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from fslverify import Problem, double

PROBLEMS = [("1", "0", "-1,1"), ("3/4", "2*x*(x+1)", "-1,1"), ("5/4", "exp(x)", "-1,1"), ("2", "2*cos(2*x)", "0,pi")]


def clock() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def report(label: str, jobs: list[Callable[[], object]]) -> None:
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(15 if label.endswith("call") else 5):
        for job, taken in zip(jobs, times, strict=True):
            start = clock()
            job()
            taken.append(clock() - start)
    peer, *ours = map(min, times)
    print(f"{label:48}{peer:11.3f}" + "".join(f"{seconds / peer:8.2f}" for seconds in ours), flush=True)


def call(statement: tuple[str, str, str], values: list[float] | None) -> object:
    problem = Problem(*statement)
    return problem.certify(range(10), digits=15) if values is None else problem.validate(values)


def command(statement: tuple[str, str, str], folder: str, values: list[float] | None) -> None:
    """Bytecode is cached, as it is in an installed package."""
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
    path = Path(folder) / "values.txt"
    path.write_text("\n".join(map(str, values or [])))
    words = ["certify", "--index", "0-9"] if values is None else ["validate", str(path)]
    words += [f"--{name}={text}" for name, text in zip(("alpha", "potential", "domain"), statement, strict=True)]
    done = subprocess.run([sys.executable, "-m", "fslverify", *words], env=environment, capture_output=True)
    assert done.stdout, done.stderr


def main() -> None:
    print(f"{'':48}{'certify, s':>11}{'right':>8}{'coarse':>8}{'wrong':>8}{'1000':>8}")
    with tempfile.TemporaryDirectory() as folder:
        for statement in PROBLEMS:
            problem, coarse = Problem(*statement), double.ortigueira(*statement, size=1000).values
            right = [float(enclosure) for enclosure in problem.certify(range(10), digits=16)]
            cases = [None, right, coarse[:10].tolist(), (1.37 * coarse[:10]).tolist(), coarse.tolist()]
            report(f"{problem}: call", [partial(call, statement, values) for values in cases])
            report(f"{problem}: command", [partial(command, statement, folder, values) for values in cases])


if __name__ == "__main__":
    main()
