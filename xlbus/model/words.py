"""Figures and lists as they stand in sentences."""

from collections.abc import Sequence


def percent(share: float) -> str:
    """With enough digits that 0.96% and 1.04% read differently, and a trace is not 0%."""
    return f"{share:.2%}" if share == 0 or share >= 0.00005 else "under 0.01%"


def target(share: float) -> str:
    return f"{round(share * 100, 6):g}%"


def counted(number: float, noun: str, plural: str | None = None) -> str:
    """`1 row`, `1,200 riders`, `0.4 riders`, `under 0.1 riders`."""
    if 0 < number < 0.1:
        return f"under 0.1 {plural or noun + 's'}"
    figure = f"{number:,.0f}" if number >= 10 else f"{number:.2g}"
    return f"{figure} {noun if figure == '1' else plural or noun + 's'}"


def listed(items: Sequence[str], most: int = 10) -> str:
    unlisted = len(items) - most
    return "; ".join(items[:most]) + (f"; and {unlisted:,} more" if unlisted > 0 else "")
