"""Finds the number of trips that meets a goal, in few trials."""

import math
from collections.abc import Callable
from itertools import count

from xlbus.planning.calibration.parameters import Secant


def fewest_trips(
    missed_over_allowed: Callable[[int], float], fewest: int, most: int, guess: int
) -> int | None:
    """The fewest trips that meet the goal, by secant steps and bisection. None if none do."""
    too_few, enough = fewest - 1, most + 1
    trips, tried = min(max(guess, fewest), most), []
    for trial in count():
        tried.append((math.log(trips), math.log(max(missed_over_allowed(trips), 1e-9))))
        too_few, enough = (too_few, trips) if tried[-1][1] <= 0 else (trips, enough)
        if enough - too_few == 1 or (enough > most and _is_futile([each for _, each in tried])):
            break
        if enough <= most and too_few >= fewest and trial >= Secant.PATIENCE and trial % 2:
            trips = (too_few + enough) // 2
        else:
            trips = min(max(_next_guess(tried), too_few + 1), enough - 1)
    return enough if enough <= most else None


def cheapest_number(cost: Callable[[int], float], tried: list[int]) -> int:
    """The number of least cost, looked for around the cheapest of those tried."""
    numbers = sorted(set(tried))
    for _ in range(Secant.REFINEMENTS):
        best = numbers.index(min(numbers, key=cost))
        between = {(numbers[best] + other) // 2 for other in numbers[max(best - 1, 0) : best + 2]}
        numbers = sorted({*numbers, *between})
    return min(numbers, key=cost)


def _next_guess(tried: list[tuple[float, float]]) -> int:
    """Where the line through the last two trials, in logarithms, just meets the goal."""
    (x0, y0), (x1, y1) = tried[-2:] if len(tried) > 1 else tried * 2
    slope = min((y1 - y0) / (x1 - x0), Secant.FLATTEST_SLOPE) if x1 != x0 else Secant.USUAL_SLOPE
    step = abs(y1 / slope) * (1 if len(tried) < Secant.PATIENCE else 2)
    return math.ceil(math.exp(x1 + math.copysign(min(step, math.log(Secant.LONGEST_STEP)), y1)))


def _is_futile(log_ratios: list[float]) -> bool:
    earlier, latest = log_ratios[: -Secant.FUTILE_STEPS], log_ratios[-Secant.FUTILE_STEPS :]
    has_history = len(earlier) > Secant.FUTILE_STEPS
    return has_history and min(latest) > min(earlier) * (1 - Secant.FUTILE_GAIN)
