"""Options that several commands share. Their values stay text; `Problem` and its methods judge them."""

from collections.abc import Callable
from typing import Any

import click

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def alpha(required: bool = True) -> Decorator:
    return click.option(
        "--alpha", required=required, metavar="ORDER",
        help="The order α in (0, 2], read exactly: 0.75 or 4/3. It is α, not s = α/2.",
    )  # fmt: skip


def output_format(*forms: str) -> Decorator:
    choice = click.Choice(forms or ("table", "json", "csv", "latex"))
    return click.option("--format", "form", type=choice, default="table", show_default=True, help="The output's form.")


potential = click.option(
    "--potential", default="0", show_default=True, metavar="Q", help='q as a formula in x, such as "2*x*(x+1)".'
)
domain = click.option(
    "--domain", default="-1,1", show_default=True, metavar="A,B", help="The interval's ends, such as -pi/2,pi/2."
)
index = click.option(
    "--index", metavar="LIST", help="Indices, counted from 0: 0-9 or 0,5,20. Ranges include both ends.  [default: 0-4]"
)
digits = click.option(
    "--digits", type=int, default=15, show_default=True,
    help="Ask for upper − lower ≤ 10^-digits × max(|λ|, (2/(b−a))^α).",
)  # fmt: skip
max_seconds = click.option(
    "--max-seconds", type=float, metavar="SECONDS",
    help="A budget. When it ends, or on Ctrl-C, what has been proved so far is printed.",
)  # fmt: skip
size = click.option("--size", type=int, required=True, metavar="N", help="The size N of the paper's matrices.")
degree = click.option("--degree", type=int, metavar="L", help="Use the paper's Legendre sum q_L in place of q.")
