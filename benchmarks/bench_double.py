"""The cost of `double.solve` at N = 1000, as a ratio to scipy's eigensolver on matrices that are already formed."""

import sys
import time
from collections.abc import Callable
from functools import partial

import scipy.linalg
from threadpoolctl import threadpool_limits

from fslverify import double

SIZE, REPEATS, TARGET = 1000, 9, 1.5
CASES = [
    ("3/4", "2*x*(x+1)", "auto"),
    ("4/5", "(x+1)/(2*(x^2+1))", "auto"),
    ("5/4", "exp(pi*(x+1)/2)", "gauss-jacobi"),
    ("3/2", "-abs(x-0.3)^(-1/4)", "auto"),
    ("1", "100*x^2", "auto"),
]


def best_times(*jobs: Callable[[], object]) -> list[float]:
    """The least CPU time of each job. They take turns, so that a busy machine slows all alike."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(REPEATS):
        for job, record in zip(jobs, times, strict=True):
            start = time.process_time()
            job()
            record.append(time.process_time() - start)
    return [min(record) for record in times]


def main() -> int:
    print(f"double.solve against scipy.linalg.eigvalsh(A + Q, B): N = {SIZE}, all eigenvalues, one thread")
    print(f"{'alpha':6}{'potential':22}{'Q from':14}{'ours, ms':>9}{'scipy, ms':>11}{'ratio':>7}")
    worst = 0.0
    for alpha, potential, assembly in CASES:
        a, b, q = double.matrices(alpha, potential, size=SIZE, assembly=assembly)
        solve = partial(double.solve, alpha, potential, size=SIZE, assembly=assembly)
        ours, peer = best_times(solve, partial(scipy.linalg.eigvalsh, a + q, b))
        source = "quadrature" if (degree := solve().degree) is None else f"q_L, L = {degree}"
        print(f"{alpha:6}{potential:22}{source:14}{1000 * ours:9.0f}{1000 * peer:11.0f}{ours / peer:7.2f}")
        worst = max(worst, ours / peer)
    print(f"worst ratio {worst:.2f}, target at most {TARGET}: {'met' if worst <= TARGET else 'MISSED'}")
    return int(worst > TARGET)


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(main())
