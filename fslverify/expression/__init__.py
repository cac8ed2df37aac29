"""Text or sympy, to a tree, to values on balls."""
