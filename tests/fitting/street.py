"""A line with known values, simulated rider by rider with nothing of xlbus, and its records."""

import csv
from collections import deque
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

MONDAY = date(2025, 3, 3)


def hms(minutes):
    seconds = round(minutes * 60)
    return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def weekdays(number):
    return [MONDAY + timedelta(7 * (day // 5) + day % 5) for day in range(number)]


@dataclass
class Street:
    """Buses every `headway` from 06:00 to 12:00. From 08:00 to 10:00, twice the riders come."""

    stations: int = 6
    headway: float = 8
    rate: float = 1  # riders a minute at each station but the last, off the peak
    segment: float = 3  # minutes; a third longer from 09:00
    segment_sd: float = 0.5
    departure_sd: float = 1.5
    group_size: float = 2
    variation: float = 0.1

    @property
    def departures(self):
        return np.arange(360, 721, self.headway)

    @property
    def riders(self):
        """Those whom a mean day's buses pick up, near enough."""
        hours_of_service = self.departures[-1] - self.departures[0] + self.headway
        return self.rate * (hours_of_service + 120) * (self.stations - 1)

    def day(self, random):
        """The buses' times by [trip, station], and each station's (arrival, destination)s."""
        times = [
            np.sort(self.departures + random.normal(0, self.departure_sd, len(self.departures)))
        ]
        for _ in range(self.stations - 1):
            mean = np.where(times[-1] < 540, self.segment, self.segment * 4 / 3)
            times.append(
                np.maximum.accumulate(times[-1] + random.normal(mean, self.segment_sd).clip(0))
            )
        busyness = random.gamma(self.variation**-2, self.variation**2) if self.variation else 1
        riders = []
        for station, buses in enumerate(times[:-1]):
            groups = self.rate * busyness / self.group_size
            spans = (360 - self.headway + station * self.segment, buses[-1]), (480, 600)
            came = np.sort(
                np.hstack(
                    [random.uniform(a, b, random.poisson(groups * (b - a))) for a, b in spans]
                )
            )
            goals = random.integers(station + 1, self.stations, len(came))
            sizes = random.geometric(1 / self.group_size, len(came))
            riders.append(list(zip(came.repeat(sizes), goals.repeat(sizes), strict=True)))
        return np.transpose(times), riders

    def carry(self, times, riders, capacity):
        """Boardings and alightings by [trip, station], and how many missed their first bus."""
        ons, offs, missed = np.zeros(times.shape, int), np.zeros(times.shape, int), 0
        for station, waiting in enumerate(map(deque, riders)):
            for trip, now in enumerate(times[:, station]):
                room = capacity - ons[trip].sum() + offs[trip, : station + 1].sum()
                while waiting and waiting[0][0] <= now and ons[trip, station] < room:
                    came, goal = waiting.popleft()
                    ons[trip, station] += 1
                    offs[trip, goal] += 1
                    missed += trip > 0 and came <= times[trip - 1, station]
            missed += len(waiting)
        return ons, offs, missed

    def missed(self, capacity, days=60):
        random = np.random.default_rng(99)
        sample = [self.day(random) for _ in range(days)]
        missed = sum(self.carry(*day, capacity)[2] for day in sample)
        return missed / sum(len(station) for _, riders in sample for station in riders)

    def visits(self, days=5, seed=1, scheduled=False, lasting_ids=True, unrecorded=0):
        """Rows under xlbus's own headings, from buses with room for all."""
        random, rows = np.random.default_rng(seed), []
        for day in weekdays(days):
            times, riders = self.day(random)
            ons, offs, _ = self.carry(times, riders, 10**6)
            for trip in np.flatnonzero(random.random(len(times)) >= unrecorded):
                for station in range(self.stations):
                    row = {
                        "date": day.isoformat(),
                        "trip": f"T{trip}" if lasting_ids else f"{day:%m%d}-{trip}",
                        "station": f"S{station}",
                        "departed": hms(times[trip, station]),
                        "boardings": int(ons[trip, station]),
                        "alightings": int(offs[trip, station]),
                    }
                    due = self.departures[trip] + station * self.segment
                    rows.append(row | {"scheduled": hms(due)} if scheduled else row)
        return rows


def written(path, rows, encoding="utf-8", **dialect):
    with path.open("w", newline="", encoding=encoding) as file:
        writer = csv.DictWriter(file, list(rows[0]), **dialect)
        writer.writeheader()
        writer.writerows(rows)
    return path
