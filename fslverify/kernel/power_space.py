"""The forms of the inclusion for trial functions made of boundary powers."""

from collections.abc import Sequence

from flint import arb, arb_mat, fmpz

from fslverify.kernel.green import green_matrix
from fslverify.kernel.inclusion import Forms, quotients
from fslverify.kernel.jacobi import mu
from fslverify.kernel.matrix import congruence, diagonal, symmetric_sum
from fslverify.kernel.model import Model
from fslverify.kernel.powers import hankel, mass_matrix, potential_moments, stiffness_matrix
from fslverify.kernel.witness import PowerBasis, Trial

Parts = dict[int, arb_mat]  # by parity; a function is a row of each


class PowerSpace:
    """Matrices are built only for the parities that `trials` use."""

    def __init__(self, model: Model, basis: PowerBasis, trials: Sequence[Trial]) -> None:
        alpha, self.half = model.alpha, len(basis.exponents)
        vectors = [vector for trial in trials for vector in (trial.function, trial.image)]
        self.parities = [e for e in (0, 1) if any(any(self._part(vector, e)) for vector in vectors)] or [0]
        self.ground = mu(alpha, 0)
        self.mass = {e: mass_matrix(alpha, e, basis) for e in self.parities}
        self.stiffness = {e: stiffness_matrix(alpha, e, basis) for e in self.parities}
        self.green = {e: green_matrix(alpha, e, basis) for e in self.parities}
        needed = {e + f for e in self.parities for f in self.parities}
        self.p, self.pp = (
            {n: hankel(moments[n], basis) for n in needed}
            for moments in (potential_moments(model, power, basis) for power in (1, 2))
        )

    def _part(self, vector: Sequence[fmpz], parity: int) -> list[fmpz]:
        return list(vector[parity * self.half : (parity + 1) * self.half])

    def _split(self, vectors: Sequence[Sequence[fmpz]]) -> Parts:
        return {e: arb_mat([self._part(vector, e) for vector in vectors]) for e in self.parities}

    def forms(self, trials: Sequence[Trial]) -> Forms:
        """Let g be the guess at p·u, and f = g − ρu. Then r = (Lu + f) + (pu − g).

        ⟨G(Lu + f), Lu + f⟩ = ⟨Lu, u⟩ + 2⟨f, u⟩ + ⟨Gf, f⟩, and G ≤ 1/μ_0. As forms, the residual of a sum is at most
        twice the sum of the two residuals. So G is needed on the basis alone, whatever the degree of p.
        """
        u, g = self._split([t.function for t in trials]), self._split([t.image for t in trials])
        zero = arb_mat(len(trials), len(trials))

        def within(matrices: Parts, left: Parts, right: Parts) -> arb_mat:
            return sum((left[e] * matrices[e] * right[e].transpose() for e in self.parities), zero)

        def across(matrices: Parts, left: Parts, right: Parts) -> arb_mat:
            return sum((left[e] * matrices[e + f] * right[f].transpose() for e in left for f in right), zero)

        kinetic, mass = within(self.stiffness, u, u), within(self.mass, u, u)
        energy = kinetic + across(self.p, u, u)
        rho = quotients(energy, mass)
        f = {e: g[e] - diagonal(rho) * u[e] for e in self.parities}
        green = sum((congruence(f[e], self.green[e]) for e in self.parities), zero)
        main = kinetic + symmetric_sum(within(self.mass, f, u)) + green
        mismatch = across(self.pp, u, u) - symmetric_sum(across(self.p, u, g)) + within(self.mass, g, g)
        return Forms(energy, mass, (main + mismatch / self.ground) * arb(2), rho)
