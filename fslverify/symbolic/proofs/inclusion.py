"""The algebra of the Lehmann–Goerisch inclusion."""

import sympy as sp

from fslverify.symbolic import formulas as f
from fslverify.symbolic.identity import Identity
from fslverify.symbolic.records import Entry, Proof


def _inverse() -> Proof:
    value, first, second = sp.symbols("λ ρ ρ'", positive=True)
    residual = (value - first) * (value - second) / value
    claim = Identity(f.inverse_form(residual, value, 1, first, second), 1 / value, label="at an eigenvalue λ of T")
    return Proof([claim], [claim])


ENTRIES = [
    Entry(
        "inverse-form", "$⟨T^{−1} u, u'⟩$ from the residuals $(T−ρ) u$ and $(T−ρ') u'$", "T > 0, ρ > 0, ρ' > 0",
        "Every term is a function of T, so it is enough to compare them at each eigenvalue.",
        _inverse, assumes=["spectral theorem"],
    ),
]  # fmt: skip
