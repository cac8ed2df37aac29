"""Quick estimates in double precision: the paper's method, and the three schemes that it compares against.

Nothing here is proved. No code is shared with the kernel, so that agreement between the two is evidence for both.

>>> from fslverify import double
>>> double.solve("3/4", "2*x*(x+1)", size=200, indices="0-1").values.round(6)
array([0.996595, 2.443457])
"""

from fslverify.double.estimates import Estimates
from fslverify.double.galerkin import Matrices, matrices, solve
from fslverify.double.schemes import ortigueira, quadrature, wsgd

__all__ = ["Estimates", "Matrices", "matrices", "ortigueira", "quadrature", "solve", "wsgd"]
