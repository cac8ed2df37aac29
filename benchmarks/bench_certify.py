"""Time `certify`, `check` and the pencil against Arb's dense eigensolver, in the same run."""

import random
import time
from collections.abc import Callable
from functools import partial

from flint import acb_mat, ctx

from fslverify import Problem, check

CASES = [  # alpha, potential, indices, digits, target in yardsticks
    ("1", "0", "0", 30, 0.1),
    ("1", "0", "0", 100, 1.5),
    ("3/4", "2*x*(x+1)", "0-9", 30, 2),
    ("5/4", "exp(pi*(x+1)/2)", "0-9", 30, 5),
    ("1", "abs(x)", "0-4", 8, 15),
    ("1", "5*heaviside(x-1/4)", "0-4", 4, 15),
]


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The median wall time. Nothing of a problem is kept from one repeat to the next."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        if not work():
            raise SystemExit("the work that was timed did not succeed")
        times.append(time.perf_counter() - start)
    return sorted(times)[repeats // 2]


def dense_eigenvalues(size: int) -> list[object]:
    draw = random.Random(0)
    half = acb_mat([[draw.random() for _ in range(size)] for _ in range(size)])
    with ctx.workprec(200):
        return list((half + half.transpose()).eig())


def certify(alpha: str, potential: str, indices: str, digits: int) -> bool:
    return Problem(alpha, potential).certify(indices, digits).complete


def pencil(size: int, solver: str) -> bool:
    matrices = Problem(1, "2*x*(x+1)").galerkin(size, 50)
    assembled = all(matrix.nrows() == size for matrix in (matrices.A, matrices.B, matrices.Q))
    return assembled and matrices.eigenvalues(range(10), solver=solver).complete


def main() -> None:
    yardstick = seconds(partial(dense_eigenvalues, 100))
    print(f"Yardstick (acb_mat.eig, 100 × 100, 200 bits): {yardstick:.2f} s")
    print(f"{'alpha':6}{'potential':20}{'index':7}{'digits':8}{'certify':9}{'target':8}check   (in yardsticks)")
    for alpha, potential, indices, digits, target in CASES:
        proving = seconds(partial(certify, alpha, potential, indices, digits)) / yardstick
        certificate = Problem(alpha, potential).certify(indices, digits).certificate()
        checking = seconds(partial(check, certificate)) / yardstick
        missed = "" if proving <= target else "   MISSED"
        print(f"{alpha:6}{potential:20}{indices:7}{digits:<8}{proving:<9.3f}{target:<8}{checking:.3f}{missed}")

    print("\nThe lowest 10 of the pencil for α = 1, q = 2x(x+1), to 50 digits, with assembly and proof")
    peer = seconds(partial(dense_eigenvalues, 200), 1)
    print(f"acb_mat.eig, 200 × 200, 200 bits: {peer:.1f} s")
    for solver, repeats in (("refine", 3), ("eigsy", 1)):
        taken = seconds(partial(pencil, 200, solver), repeats)
        target = " (target: 20)" if solver == "refine" else ""
        print(f"{solver}, N = 200: {taken:.2f} s, {peer / taken:.2f} times as fast{target}", flush=True)


if __name__ == "__main__":
    main()
