"""The simulator against recorded bus runs: fit on all days but one, and replay that one.

Each folder is a line, with a `stop_visits.csv` of date, trip, station, departed, boardings and
alightings. Arrays are [trip, station], with NaN where a trip did not call.
"""

import csv
import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from xlbus.inputs import read
from xlbus.model.arrays import Floats, Ints
from xlbus.model.counts import Counts, flows_from_counts
from xlbus.model.demand import Demand
from xlbus.model.line import Line
from xlbus.model.travel import TravelTimes
from xlbus.simulation.days import Days, earliest_times

LINES = Path(__file__).parents[2] / "shared" / "lines"
REPLICATIONS = 100
FEWEST_RUNS = 5  # an hour with fewer takes the travel time of the nearest that has enough


class Record(NamedTuple):
    """One day, real or simulated."""

    times: Floats
    boardings: Floats
    alightings: Floats | None = None


def read_days(folder: Path, stations: list[str]) -> list[Record]:
    trips = defaultdict(lambda: defaultdict(lambda: np.full((3, len(stations)), np.nan)))
    with (folder / "stop_visits.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            minutes = np.dot([int(part) for part in row["departed"].split(":")], [60, 1, 1 / 60])
            visit = minutes, float(row["boardings"]), float(row["alightings"])
            trips[row["date"]][row["trip"]][:, stations.index(row["station"])] = visit
    return [Record(*np.stack(list(trips[date].values()), axis=1)) for date in sorted(trips)]


def fit(line: Line, days: Sequence[Record]) -> Line:
    """Hourly travel times and demand, and the group size, from these days alone."""
    times, boardings, alightings = (np.vstack(column) for column in zip(*days, strict=True))
    segments = []
    for leaving, minutes in zip(times.T, np.diff(times).T, strict=False):
        hours, minutes = leaving[~np.isnan(minutes)] // 60, minutes[~np.isnan(minutes)]
        known, runs = np.unique(hours, return_counts=True)
        enough = known[runs >= FEWEST_RUNS]
        samples = [minutes[hours == enough[abs(enough - hour).argmin()]] for hour in known]
        segments.append(
            [(60 * h, s.mean(), s.std(ddof=1)) for h, s in zip(known, samples, strict=True)]
        )
    travel = TravelTimes.of(segments)

    called = ~np.isnan(times)
    start, station = times[called] // 60 * 60, np.nonzero(called)[1]
    on, off = (
        Counts(start, start + 60, station, riders[called] / len(days))
        for riders in (boardings, alightings)
    )
    demand = Demand.of(flows_from_counts(on, off, travel))
    fitted = replace(line, directions=(replace(line.directions[0], travel=travel, demand=demand),))
    return fitted.with_settings(group_size=max((dispersion(days, by_headway=True) + 1) / 2, 1))


def replayed(day: Record) -> Floats:
    """The times of the trips that left the first station, in order. Others can't be simulated."""
    times = day.times[~np.isnan(day.times[:, 0])]
    return times[np.argsort(times[:, 0], kind="stable")]


def replay(line: Line, departures: Floats, seed: int, replications: int) -> list[Record]:
    days, not_before = Days(line.with_settings(seed=seed)), earliest_times(line, departures)
    traces = (days.sample(n, len(departures)).run(not_before) for n in range(replications))
    return [Record(trace.leaving, np.diff(trace.boarded, axis=0, prepend=0)) for trace in traces]


def visits(times: Floats) -> tuple[Ints, Floats, Ints]:
    """At one station, for each bus but the first: its trip, headway and hour, numbered from 0."""
    order = np.argsort(times, kind="stable")[: np.count_nonzero(~np.isnan(times))]
    _, hour = np.unique(times[order[1:]] // 60, return_inverse=True)
    return order[1:], np.diff(times[order]), hour


def dispersion(days: Iterable[Record], by_headway: bool) -> float:
    """Variance/mean of boardings, about their own station and hour on their own day.

    Each bus expects its share of the hour's riders: equal, or in proportion to its headway.
    """
    squares = poisson = 0.0
    for day in days:
        for times, boardings in zip(day.times.T[:-1], day.boardings.T, strict=False):
            trip, headway, hour = visits(times)
            weight = headway + 1e-9 if by_headway else np.ones(len(trip))
            share = weight / np.bincount(hour, weight)[hour]
            expected = share * np.bincount(hour, boardings[trip])[hour]
            squares += ((boardings[trip] - expected) ** 2).sum()
            poisson += (expected * (1 - share)).sum()
    return squares / poisson


def sd_within_hours(samples: Iterable[tuple[Floats, Ints]]) -> float:
    squares = freedom = 0.0
    for values, hour in samples:
        mean = np.bincount(hour, values) / np.bincount(hour)
        squares += ((values - mean[hour]) ** 2).sum()
        freedom += len(values) - len(mean)
    return (squares / freedom) ** 0.5


def whole_runs(times: Floats) -> tuple[Floats, Ints]:
    """The run times of trips that went from end to end, and the hours in which they left."""
    whole = times[~np.isnan(times[:, -1])]
    return whole[:, -1] - whole[:, 0], np.unique(whole[:, 0] // 60, return_inverse=True)[1]


def measures(days: Sequence[Record], movements: Sequence[Floats]) -> dict[str, float]:
    runs = [whole_runs(times) for times in movements]
    found = {
        "Run time, mean (min)": np.concatenate([minutes for minutes, _ in runs]).mean(),
        "Run time, sd within the hour (min)": sd_within_hours(runs),
    }
    stations = movements[0].shape[1]
    for station in np.linspace(0, stations - 1, 5).round().astype(int):
        gaps = [visits(times[:, station])[1:] for times in movements]
        mean = np.concatenate([headways for headways, _ in gaps]).mean()
        found[f"Headway CV, station {station + 1} of {stations}"] = sd_within_hours(gaps) / mean
    boardings = np.vstack([day.boardings[:, :-1] for day in days])
    return found | {
        "Boardings a visit, mean": np.nanmean(boardings),
        "Boardings, variance/mean for the headway": dispersion(days, by_headway=True),
        "Boardings, variance/mean within the hour": dispersion(days, by_headway=False),
    }


def simulated(
    lines: Sequence[Line], real: Sequence[Floats], replications: int
) -> tuple[list[dict[str, float]], float]:
    """Each replication's measures, and the share of real runs in their simulated 90% ranges."""
    replays, inside = [], []
    for seed, (line, times) in enumerate(zip(lines, real, strict=True)):
        replays.append(replay(line, times[:, 0], seed, replications))
        low, high = np.quantile([day.times[:, -1] for day in replays[-1]], [0.05, 0.95], axis=0)
        inside += list(((low <= times[:, -1]) & (times[:, -1] <= high))[~np.isnan(times[:, -1])])
    weeks = []
    for week in zip(*replays, strict=True):
        # Leave out the calls that the real trip did not make.
        movements = [np.where(np.isnan(r), r, day.times) for day, r in zip(week, real, strict=True)]
        weeks.append(measures(week, movements))
    return weeks, float(np.mean(inside))


def report(folder: Path, replications: int = REPLICATIONS) -> str:
    line = read(folder)
    days = read_days(folder, line.route.names)
    real = [replayed(day) for day in days]
    grouped = [fit(line, [other for other in days if other is not day]) for day in days]
    single = [fitted.with_settings(group_size=1) for fitted in grouped]
    results = [simulated(lines, real, replications) for lines in (single, grouped)]

    sizes = [fitted.settings.group_size for fitted in grouped]
    rows = [
        f"### {line.name}\n",
        f"{len(days)} days; {sum(map(len, real))} of {sum(len(day.times) for day in days)} trips"
        f" replayed; fitted group size {min(sizes):.2f} to {max(sizes):.2f}.\n",
        "| Measure | Observed | Simulated, no groups | Simulated, groups |",
        "|---|---|---|---|",
    ]
    for name, observed in measures(days, real).items():
        values = [[week[name] for week in weeks] for weeks, _ in results]
        ranges = [np.quantile(sample, [0.5, 0.05, 0.95]) for sample in values]
        cells = ["{:.2f} ({:.2f}–{:.2f})".format(*figures) for figures in ranges]
        rows.append(f"| {name} | {observed:.2f} | {' | '.join(cells)} |")
    shares = " | ".join(f"{inside:.0%}" for _, inside in results)
    return "\n".join([*rows, f"| Real runs inside the simulated 90% range | | {shares} |\n"])


def main(folders: Sequence[str | Path] = ()) -> None:
    for folder in map(Path, folders or [LINES / "geneva_3", LINES / "geneva_5"]):
        if (folder / "stop_visits.csv").exists():
            print(report(folder))
        else:
            print(f"Skipped {folder.name}: there is no stop_visits.csv in {folder}.")


if __name__ == "__main__":
    main(sys.argv[1:])
