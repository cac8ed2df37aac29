"""The time of `validate` on ten values at the default tolerance, over that of `certify` to 15 digits.

Each call runs in a new process, so that no cache helps. Imports that the call triggers are timed with it.
"""

import json
import os
import statistics
import subprocess
import sys

from fslverify import Problem, double

PROBLEMS = [
    ("1", "0", "-1,1"),
    ("3/4", "2*x*(x+1)", "-1,1"),
    ("5/4", "exp(pi*(x+1)/2)", "-1,1"),
    ("2", "2*cos(2*x)", "0,pi"),
]
CHILD = """
import json, sys, time
from fslverify import Problem
(alpha, potential, domain), values = json.load(sys.stdin)
start = time.process_time()
problem = Problem(alpha=alpha, potential=potential, domain=domain)
problem.certify(range(10), digits=15) if values is None else problem.validate(values)
print(time.process_time() - start)
"""


def seconds(statement: tuple[str, str, str], values: list[float] | None) -> float:
    """The median CPU time of three runs."""
    job, environment = json.dumps([statement, values]), {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    runs = (
        subprocess.check_output([sys.executable, "-c", CHILD], input=job, text=True, env=environment) for _ in range(3)
    )
    return statistics.median(map(float, runs))


def main() -> None:
    print(f"{'problem':44}{'certify, s':>11}{'right':>8}{'coarse':>8}{'wrong':>8}{'1000':>8}")
    for statement in PROBLEMS:
        problem = Problem(alpha=statement[0], potential=statement[1], domain=statement[2])
        coarse = double.ortigueira(*statement, size=1000).values
        right = [float(enclosure) for enclosure in problem.certify(range(10), digits=16)]
        peer = seconds(statement, None)
        cases = (right, coarse[:10].tolist(), (1.37 * coarse[:10]).tolist(), coarse.tolist())
        print(f"{problem!s:44}{peer:11.2f}" + "".join(f"{seconds(statement, values) / peer:8.2f}" for values in cases))


if __name__ == "__main__":
    main()
