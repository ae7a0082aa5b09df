"""The rows of a new template: few enough to type over, and complete enough to plan."""

from xlbus.inputs.entries import Entries
from xlbus.model.settings import BANDS, TYPICAL_STREET

_A, _B, _C, _D = (f"Station {letter}" for letter in "ABCD")

SAMPLES = Entries(
    settings={"capacity": 80, "headways": BANDS, "rounding_s": 60, **TYPICAL_STREET},
    tables={
        "route": {"station": [_A, _B, _C, _D], "km": [0, 1.5, 3.5, 5]},
        "travel_times": {
            "from": [_A, _B, _C],
            "to": [_B, _C, _D],
            "mean_min": [5, 7, 4.5],
            "sd_min": [1, 1.5, 1],
        },
        "demand": {
            "start": [360, 360, 360, 420, 420, 420],
            "end": [420, 420, 420, 540, 540, 540],
            "origin": [_A, _A, _B, _A, _B, _C],
            "destination": [_C, _D, _D, _D, _D, _D],
            "passengers": [90, 150, 60, 700, 320, 140],
        },
    },
)
