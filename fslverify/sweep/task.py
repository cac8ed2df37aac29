"""One problem of a sweep, and what became of it. Both travel as JSON."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Task:
    number: int  # its place in the sweep, from 1
    alpha: str
    potential: str
    domain: tuple[str, str]
    indices: tuple[int, ...]
    digits: int

    def statement(self) -> list[Any]:
        """All that decides which rows it has and what they mean."""
        return [self.alpha, self.potential, self.domain, self.indices, self.digits]


@dataclass(frozen=True)
class Result:
    """`status` is "proved", "short" (of digits or of indices), "failed" or "pending"."""

    status: str
    reason: str | None = None
    eigenvalues: list[dict[str, Any]] = field(default_factory=list)
    certificate: str | None = None  # the file's text
    settled: bool = True  # False after an accident, which the next run may not meet

    @property
    def merit(self) -> tuple[int, int]:
        return len(self.eigenvalues), min((entry["digits"] for entry in self.eigenvalues), default=0)


def accident(reason: str) -> Result:
    return Result("failed", reason, settled=False)


PENDING = Result("pending", "not computed yet", settled=False)
