"""Numbers and lists, as they stand in a sentence."""

from collections.abc import Sequence


def percent(fraction: float) -> str:
    """A relative difference.

    >>> percent(3.1e-9), percent(0.0123), percent(2.5)
    ('3.1e-09', '1.2%', '250%')
    """
    if fraction < 1e-4:
        return f"{fraction:.1e}"
    return f"{fraction * 100:.{2 if fraction < 0.99 else 4}g}%"


def listed(items: Sequence[object], word: str = "and") -> str:
    """Up to eight items."""
    names = [*map(str, items[:8]), *([f"{len(items) - 8} more"] if len(items) > 8 else [])]
    return f" {word} ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def at_indices(indices: Sequence[int]) -> str:
    return f"{'index' if len(indices) == 1 else 'indices'} {listed(indices)}"
