"""Judging claimed enclosures against a proof."""

from dataclasses import dataclass
from typing import Literal

from flint import fmpq

from fslverify.kernel.proof import Proof

Verdict = Literal["proved", "refuted", "undecided"]


@dataclass(frozen=True)
class Claim:
    """lower ≤ λ_index ≤ upper."""

    index: int
    lower: fmpq
    upper: fmpq


def judge(claim: Claim, proof: Proof) -> Verdict:
    bound = proof.bounds.get(claim.index)
    if claim.lower > claim.upper:
        return "refuted"
    if bound is None:
        return "undecided"
    if claim.lower <= bound.lower and bound.upper <= claim.upper:
        return "proved"
    return "refuted" if claim.upper < bound.lower or bound.upper < claim.lower else "undecided"
