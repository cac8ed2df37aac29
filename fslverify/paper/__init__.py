"""The experiments of Ghelardoni and Magherini's paper, measured against proved eigenvalues.

`fslverify reproduce` is their interface. Each experiment is the `run` of the module of its name.
"""

NAMES = ("coefficients", "order", "growth", "mean-value", "conditioning", "schemes", "entries")
__all__: list[str] = []
