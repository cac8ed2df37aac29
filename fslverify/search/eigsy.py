"""The plain reference solver: mpmath's `eigsy` after a Cholesky reduction."""

from typing import Any

import mpmath
from flint import arb, arb_mat, ctx

from fslverify.kernel.outcome import Undecided, checkpoint


def to_mpf(context: Any, ball: arb) -> Any:
    """The ball's midpoint, at the context's precision."""
    mantissa, exponent = ball.mid().man_exp()
    return context.mpf((int(mantissa), int(exponent)))


def to_mpmath(context: Any, matrix: arb_mat) -> Any:
    return context.matrix([[to_mpf(context, entry) for entry in row] for row in matrix.tolist()])


def _private_context() -> Any:
    """A context of its own, whose loops also reach checkpoints."""
    context = mpmath.mp.clone()
    context.prec = ctx.prec

    def watched(function: Any) -> Any:
        def call(*args: Any, **options: Any) -> Any:
            checkpoint()
            return function(*args, **options)

        return call

    context.sqrt, context.hypot, context.fdot = map(watched, (context.sqrt, context.hypot, context.fdot))
    return context


def eigsy(energy: arb_mat, mass: arb_mat) -> arb_mat:
    """Approximate eigenvectors of a definite pencil, as rows, lowest eigenvalue first."""
    if not all(entry.is_finite() for entry in [*energy.entries(), *mass.entries()]):
        raise Undecided("the matrices for eigsy are not finite")
    context = _private_context()
    try:
        factor = context.cholesky(to_mpmath(context, energy), tol=0)
    except (ValueError, ZeroDivisionError):
        raise Undecided("the Cholesky reduction failed at this precision") from None
    size = energy.nrows()
    inverse = context.zeros(size)
    for j in range(size):
        for i in range(j, size):
            known = context.fdot((factor[i, k], inverse[k, j]) for k in range(j, i))
            inverse[i, j] = ((i == j) - known) / factor[i, i]
    _, vectors = context.eigsy(inverse * to_mpmath(context, mass) * inverse.T)
    rows = (vectors.T * inverse).tolist()[::-1]
    return arb_mat([[arb((-x.man if x < 0 else x.man, x.exp)) for x in row] for row in rows])
