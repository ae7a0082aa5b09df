"""Folders of trips and places, by hand or at random."""

import json
import random

from tests.support import cli

TRIPS = "trip,route,from,departure,to,arrival,block,vehicle_type"


def clock(minutes):
    return f"{minutes // 60}:{minutes % 60:02}"


def folder_of(folder, trips, places=("D",), runs=(), **settings):
    """Rows are the text of their lines. A setting's name has _ for its spaces."""
    rows = [f"{name.replace('_', ' ')},{value}" for name, value in settings.items()]
    files = {
        "trips": [TRIPS, *trips],
        "places": ["place,lat,lon,relief", *places],
        "empty_runs": ["from,to,minutes", *runs],
        "settings": ["setting,value", *["Depot,D"] * ("Depot" not in settings), *rows],
    }
    folder.mkdir(exist_ok=True)
    for name, lines in files.items():
        (folder / f"{name}.csv").write_text("\n".join(lines), encoding="utf-8")
    return folder


def scheduled(*arguments):
    done = cli("schedule", *arguments, "--json")
    assert done.status == 0, done.err
    return json.loads(done.out)


def at_random(folder, seed, count):
    """Trips in today's blocks, of which some run through, under random rules."""
    rng = random.Random(seed)
    names = ["D", *"ABCE"[: rng.randint(1, 4)]]
    barred = rng.choice([None, "A"])
    places = [
        f"{name},{45 + rng.random() / 20},{7 + rng.random() / 20},{'no' if name == barred else ''}"
        for name in names
    ]
    runs = [f"{a},{b},{rng.choice([0, 7, 55])}" for a in names for b in names if a != b]
    trips, has_types = [], rng.random() < 0.3
    while len(trips) < count:
        block, time, here = len(trips), rng.randint(330, 900), rng.choice(names)
        kind = rng.choice("xy") if has_types else ""
        for _ in range(min(rng.randint(1, 7), count - len(trips))):
            end = time + rng.randint(20, 90)
            there = rng.choice([name for name in names if name != barred or here != barred])
            there = "D" if there == barred and rng.random() < 0.5 else there
            way = f"{here},{clock(time)},{there},{clock(end)}"
            trips.append(f"t{len(trips)},{rng.randint(1, 2)},{way},{block},{kind}")
            time, here = end + rng.choice([0, 2, 6, 15, 40, 150]), there
    rng.shuffle(trips)
    choices = {
        "Blocks": ["new", "new", "by route", "today"],
        "Layover": [0, 5, 12],
        "Least_depot_stay": [1, 30, 90],
        "Sign-on": [0, 10],
        "Most_pieces": [1, 2, 4],
        "Shortest_break": [10, 30, 75],
        "Longest_stretch": [240, 300],
        "Longest_paid_break": [0, 60],
        "Longest_spread": [540, 750],
        "Longest_work": [400, 600],
        "Guaranteed_pay": [0, 240, 480],
        "Overtime_rate": [1, 1.5],
    }
    settings = {name: rng.choice(values) for name, values in choices.items()}
    return folder_of(folder, trips, places, rng.sample(runs, len(runs) // 3), **settings)
