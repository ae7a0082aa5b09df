"""How far the SimPy model's figures are from ours, in standard errors."""

from collections import Counter
from statistics import NormalDist

import numpy as np

from xlbus.simulation.outcome import Outcome


def gaps(days: list[Counter], ours: Outcome, confidence: float) -> dict[str, tuple[float, ...]]:
    """For each measure: the SimPy model's figure, ours, and their difference over its error."""

    def column(name: str) -> np.ndarray:
        return np.array([day[name] for day in days], float)

    riders, boarded, refusals = column("riders"), column("boarded"), column("refusals")
    ratios = {
        "missed": (column("missed"), riders),
        "refused": (refusals, refusals + boarded),
        "wait_min": (column("waited"), boarded),
        "stranded": (riders - boarded, riders),
    }
    if ours.late:
        ratios["late"] = column("late"), column("trips")
    found = {}
    for name, (top, bottom) in ratios.items():
        theirs = top.sum() / bottom.sum()
        estimate = ours.late if name == "late" else getattr(ours.total, name)
        their_error = np.std(top - theirs * bottom, ddof=1) / bottom.mean() / len(days) ** 0.5
        our_error = (estimate.high - estimate.mean) / NormalDist().inv_cdf((1 + confidence) / 2)
        errors = (theirs - estimate.mean) / np.hypot(their_error, our_error)
        found[name] = float(theirs), estimate.mean, float(errors)
    return found
