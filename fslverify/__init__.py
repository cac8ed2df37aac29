"""Proved eigenvalues of (-Δ)^(α/2) y + q y = λ y on an interval, with y = 0 outside it."""

from fslverify.expression.errors import InputError

__version__ = "0.1.0"
__all__ = ["InputError"]
