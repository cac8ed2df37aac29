"""What must be trusted. It imports only flint, the standard library and `expression`, and believes no guess.

Notation, as in docs/method.md: s = α/2, w = 1 − x², L = (−Δ)^s, G = L⁻¹, φ_n = w^s P_n with P_n(1) = 1. The problem
is moved to (−1, 1), its potential is replaced by a model p that is shifted to be nonnegative, and T = L + p.
Functions work at flint's current precision unless they say otherwise.
"""
