"""A statement as a user sees it, and as the modules of `proofs` write it down."""

import html
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from fslverify.symbolic.identity import Identity
from fslverify.symbolic.notation import as_text


def spelling(name: object) -> str:
    """A name as it is looked up: case does not matter, and _ is -."""
    return name.strip().lower().replace("_", "-") if isinstance(name, str) else ""


@dataclass(frozen=True, repr=False)
class Statement:
    """One statement.

    `claims` say it in sympy, with sums and integrals unevaluated. `steps` are the identities that sympy must prove.
    `argument` tells how the steps, the statements in `uses` and the outside facts in `assumes` give the claims; it is
    for a reader to judge. A statement with a `check` has no steps: it is assumed, and only tested numerically.
    """

    name: str
    markup: str  # the statement in words, with formulas between dollar signs
    range: str
    claims: Sequence[Identity]
    steps: Sequence[Identity]
    argument: str
    uses: Sequence[str] = ()
    assumes: Sequence[str] = ()
    check: Callable[[], tuple[bool, str]] | None = None

    @property
    def text(self) -> str:
        return as_text(self.markup)

    def _facts(self) -> list[tuple[str, str]]:
        facts = {"Range": self.range, "Assumes": "; ".join(self.assumes), "Uses": ", ".join(self.uses)}
        return [(key, fact) for key, fact in {**facts, "Argument": self.argument}.items() if fact]

    def __repr__(self) -> str:
        lines = [f"{self.name}: {self.text}", *(f"  {key}: {fact}" for key, fact in self._facts())]
        lines += [f"  Claim: {claim}" for claim in self.claims]
        return "\n".join(lines + [f"  Step {number}, {step}" for number, step in enumerate(self.steps, 1)])

    def _repr_markdown_(self) -> str:
        def literal(text: str) -> str:
            return "".join(f"\\{char}" if char in "\\_*[]" else char for char in html.escape(text, quote=False))

        def shown(identity: Identity) -> str:
            return f"{identity._repr_latex_()} for {literal(identity.range)}"

        steps = "\n".join(f"{i}. {literal(step.label)}: {shown(step)}" for i, step in enumerate(self.steps, 1))
        facts = (f"**{key}:** {literal(fact)}" for key, fact in self._facts())
        return "\n\n".join([f"**{self.name}**: {literal(self.text)}", *map(shown, self.claims), *facts, steps])


@dataclass(frozen=True)
class Proof:
    """The part of a statement that is built from the formulas, on demand."""

    claims: Sequence[Identity]
    steps: Sequence[Identity]
    check: Callable[[], tuple[bool, str]] | None = None


@dataclass(frozen=True)
class Entry:
    """A statement's words, and the function that builds its proof."""

    name: str
    markup: str
    range: str
    argument: str
    build: Callable[[], Proof]
    uses: Sequence[str] = ()
    assumes: Sequence[str] = ()
