"""The work behind `fslverify table`. It has no public names.

`definition` and `orders` say what to compute, `local` and `cluster` hand it to a `worker`, `store` keeps the results,
`forms` and `target` make the table from them, and `runner` drives it all.
"""

__all__: list[str] = []
