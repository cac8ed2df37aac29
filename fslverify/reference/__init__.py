"""The table of eigenvalues that ships with fslverify. Nothing here computes, and `certify` never reads it."""

from fslverify.reference.table import Tabulated, TabulatedEnclosure, lookup, problems

__all__ = ["Tabulated", "TabulatedEnclosure", "lookup", "problems"]
