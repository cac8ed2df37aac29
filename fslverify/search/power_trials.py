"""Ritz vectors in a space of boundary powers."""

from collections.abc import Sequence

import numpy as np
from flint import arb, arb_mat, ctx

from fslverify.kernel.exact import magnitude
from fslverify.kernel.matrix import block, congruence
from fslverify.kernel.model import Model
from fslverify.kernel.outcome import Undecided
from fslverify.kernel.powers import hankel, mass_matrix, potential_moments, stiffness_matrix
from fslverify.kernel.precondition import approx_diagonaliser, approx_solve
from fslverify.kernel.witness import Cluster, PowerBasis, Trial
from fslverify.search.plan import clusters
from fslverify.search.refine import refine, to_floats, to_integers
from fslverify.search.sketch import Floats, lowest_first, model_bits


class LowPrecision(Exception):
    """The basis is too ill-conditioned for the current precision."""


def _side_by_side(left: arb_mat, right: arb_mat) -> list[list[arb]]:
    return [a + b for a, b in zip(left.tolist(), right.tolist(), strict=True)]


def _joined(corners: list[list[arb_mat]]) -> arb_mat:
    return arb_mat([row for left, right in corners for row in _side_by_side(left, right)])


class PowerRitz:
    """The pencil of T on the basis, made orthonormal for L. Only that step needs the high precision in force."""

    def __init__(self, model: Model, basis: PowerBasis, members: Sequence[int], bits: int) -> None:
        self.bits, self.half = bits + model_bits(model), len(basis.exponents)
        series = model.pieces[0].series
        self.constant = series[0] if len(series) == 1 else None
        even = not any(series[1::2])
        # The ground state of an even potential is even. A wrong guess here could only make the proof fail.
        self.parities = [0] if even and tuple(members) == (0,) else [0, 1]
        self.frames = [approx_diagonaliser(stiffness_matrix(model.alpha, e, basis)) for e in self.parities]
        self.conditioning = max(2 * magnitude(entry) for frame in self.frames for entry in frame.tolist()[-1])
        if self.conditioning + self.bits + 24 > ctx.prec:
            raise LowPrecision
        self.masses = [mass_matrix(model.alpha, e, basis).mid() for e in self.parities]
        masses = [congruence(frame, mass).mid() for frame, mass in zip(self.frames, self.masses, strict=True)]
        zero = arb_mat(self.half, self.half)
        if self.constant is not None:
            blocks, coupling = [mass * self.constant for mass in masses], zero
        else:
            self.potential = [hankel(moments, basis).mid() for moments in potential_moments(model, 1, basis)]
            blocks = [congruence(self.frames[e], self.potential[2 * e]) for e in self.parities]
            coupling = zero if even else self.frames[0] * self.potential[1] * self.frames[1].transpose()
        self.mass, self.weight = masses[0], blocks[0].mid()
        if len(self.parities) == 2:
            self.mass = _joined([[masses[0], zero], [zero, masses[1]]])
            self.weight = _joined([[blocks[0], coupling], [coupling.transpose(), blocks[1]]]).mid()
        energy, mass = np.eye(self.mass.nrows()) + to_floats(self.weight), to_floats(self.mass)
        self.theta, self.vectors = lowest_first(energy, mass, slice(self.half), slice(self.half, None))
        if members[-1] >= len(self.theta):
            raise Undecided("the trial space is smaller than the index")
        self.clusters = clusters(members, 1 / self.theta)
        with ctx.workprec(2 * self.bits + 32):
            self.rows = refine(self._apply, self.theta, self.vectors, self.clusters, self.bits)

    def _apply(self, rows: arb_mat) -> tuple[arb_mat, arb_mat]:
        return rows + rows * self.weight, rows * self.mass

    def profile(self) -> Floats:
        """For each exponent, log10 of the most energy that it adds to a Ritz vector, after all the lower ones."""
        sizes = [float((abs(entry) + arb((1, -self.bits))).log()) for entry in self.rows.entries()]
        return 2 / np.log(10) * np.array(sizes).reshape(-1, self.half).max(axis=0)

    def trials(self) -> tuple[tuple[Cluster, ...], int]:
        """The clusters, with each image the L² projection of p·u, and the bits by which their coefficients cancel."""
        count = range(self.rows.nrows())
        parts = [
            (block(self.rows, count, range(e * self.half, (e + 1) * self.half)) * self.frames[e]).mid()
            for e in self.parities
        ]
        if self.constant is not None:
            images = [part * self.constant for part in parts]
        else:
            loads = [
                sum((parts[f] * self.potential[e + f] for f in self.parities), arb_mat(len(count), self.half))
                for e in self.parities
            ]
            images = [approx_solve(m, load.transpose()).transpose() for m, load in zip(self.masses, loads, strict=True)]
        padding = [arb_mat(len(count), self.half)] * (2 - len(parts))
        u, g = (to_integers(arb_mat(_side_by_side(*both, *padding)), self.bits + 8) for both in (parts, images))
        cancellation = max(int(entry.bit_length()) for row in u + g for entry in row) - self.bits - 8
        trials = iter(map(Trial, u, g))
        return tuple(Cluster(c.start, tuple(next(trials) for _ in c)) for c in self.clusters), cancellation
