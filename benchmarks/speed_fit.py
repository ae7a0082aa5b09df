"""`xlbus fit` on a million stop visits, and on a tenth of them."""

import sys
from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

from benchmarks.timing import HEADER, Result, interleaved, peak_megabytes, ratio
from xlbus.fitting import fit_records

TRIPS, STATIONS = 125, 40  # in each of two directions: 10,000 visits a day
FIT = "import sys, xlbus.fitting as f; f.fit_records(sys.argv[1], [('Capacity', '80')])"


def export(path: Path, days: int) -> Path:
    """Synthetic, as wide as a real export: timestamps, ids that are new each day, and 6 doors."""
    random = np.random.default_rng(1)
    day, direction, trip, station = np.indices((days, 2, TRIPS, STATIONS))
    minutes = random.gamma(9, 1 / 6, day.shape).cumsum(axis=-1) + 330 + 8 * trip
    ons = random.poisson(3 * (1 - station / (STATIONS - 1)) * (1.5 + np.sin(trip / 12)))
    dates = np.busday_offset(date(2025, 1, 6), day).astype("datetime64[ms]")
    columns = {
        "date": dates,
        "tripId": (day * 2 + direction) * TRIPS + trip,
        "tripDirection": direction,
        "stopCode": 1000 * direction + station,
        "stopTimeReal": dates + (minutes * 60).astype("timedelta64[s]"),
        "passengerCountStopUp": ons,
        "passengerCountStopDown": ons[..., ::-1],
        **{f"passengerCountDoor{n}{way}": ons // 6 for n in range(1, 7) for way in ("Up", "Down")},
    }
    table = pl.DataFrame({name: values.ravel() for name, values in columns.items()})
    table.write_csv(path, datetime_format="%Y-%m-%d %H:%M:%S")
    return path


def more_visits(folder: Path) -> Iterator[Result]:
    many, few = export(folder / "many.csv", 100), export(folder / "few.csv", 10)
    fit = partial(fit_records, overrides=[("Capacity", "80")])
    fit(few)  # so that neither side compiles
    seconds = interleaved(2, partial(fit, many), partial(fit, few))
    yield ratio("`xlbus fit` on 1,000,000 stop visits, over 100,000", *seconds, at_most=12)
    what, target = "Peak memory to fit 1,000,000 stop visits", "under 2,000 MB"
    if sys.platform == "win32":
        yield Result(what, "skipped", target, detail="not measured on Windows")
        return
    megabytes = peak_megabytes("-c", FIT, many)
    yield Result(what, f"{megabytes:,.0f} MB", target, megabytes < 2000)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        print(HEADER, *more_visits(Path(temporary)), sep="\n")
