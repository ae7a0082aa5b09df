"""A timetable on the stop patterns that TransMilenio runs on Calle 80."""

import csv
import shutil

import numpy as np
import pytest

import xlbus
from tests.support import shared
from xlbus.study import score


def test_a_timetable_on_the_real_patterns_is_scored(tmp_path):
    folder = shutil.copytree(
        shared("routes/transmilenio_calle80"), tmp_path / "route", copy_function=shutil.copyfile
    )
    folder.chmod(0o755)
    patterns = (folder / "stop_patterns.csv").rename(folder / "patterns.csv")
    rows = list(csv.DictReader(patterns.read_text("utf-8").splitlines()))
    calls = {}
    for row in rows:
        for name in (name for name, mark in row.items() if mark == "x"):
            calls.setdefault((row["direction"], name), []).append(row["station"])
    trips = [
        f"{way},{name},{minute // 60}:{minute % 60:02}"
        for number, (way, name) in enumerate(calls)
        for minute in range(240 + number % 4, 1440, 4)
    ]
    (folder / "timetable.csv").write_text("\n".join(["direction,pattern,departure", *trips]))

    line = xlbus.read(folder).with_settings(replications=2, group_size=1.1, capacity=100_000)
    study = score(line)
    assert study.plan.trips == len(trips)
    for number, (direction, outcome) in enumerate(
        zip(line.directions, study.outcome.directions, strict=True)
    ):
        names, own = direction.route.names, study.plan.timetable.in_direction(number)
        ran = {(direction.name, each.name): [names[i] for i in each.calls] for each in own.patterns}
        assert sorted(ran.values()) == sorted(
            v for (way, _), v in calls.items() if way == direction.name
        )
        # With ample room, buses carry every rider across every segment of their ride.
        demand = direction.demand
        crossing = [
            demand.riders[(demand.origin <= i) & (i < demand.destination)].sum()
            for i in range(len(names))
        ]
        assert outcome.calls.load.sum(axis=0) == pytest.approx(crossing, rel=0.02)
        gained = np.diff(outcome.calls.load[:-1], prepend=0)
        assert not gained[np.isnan(direction.schedule_of(own))].any()
        assert outcome.total.wait_min.mean < 2  # the mean wait for the all-stops service alone
    crowded = xlbus.simulate(line.with_settings(capacity=160), study.plan).total.missed
    assert crowded.mean > study.outcome.total.missed.mean + 0.05
