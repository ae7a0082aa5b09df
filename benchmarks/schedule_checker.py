"""Checks a schedule against the rules as the manual gives them. It uses nothing of xlbus."""

import csv
import math
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

RULES = {
    "Layover": 5,
    "Least depot stay": 30,
    "Empty speed": 23,
    "Sign-on": 10,
    "Most pieces": 4,
    "Shortest break": 30,
    "Longest stretch": 300,
    "Longest paid break": 60,
    "Longest spread": 750,
    "Longest work": 600,
    "Guaranteed pay": 480,
    "Overtime rate": 1.5,
}
_TIE = 1e-6


class Agency:
    """A folder of CSV files, with a Depot among its settings."""

    def __init__(self, folder):
        def rows(name):
            path = Path(folder, f"{name}.csv")
            text = path.read_text(encoding="utf-8") if path.exists() else ""
            return list(csv.DictReader(text.splitlines()))

        given = {row["setting"]: row["value"] for row in rows("settings")}
        self.depot, self.blocks = given["Depot"], given.get("Blocks", "new")
        self.rules = {name: float(given.get(name, usual)) for name, usual in RULES.items()}
        self.places = {row["place"]: row for row in rows("places")}
        self.runs = {(row["from"], row["to"]): float(row["minutes"]) for row in rows("empty_runs")}
        timed = (
            row | {key: _minutes(row[key]) for key in ("departure", "arrival")}
            for row in rows("trips")
        )
        self.trips = sorted(timed, key=lambda trip: (trip["departure"], trip["arrival"]))
        today = _grouped(self.trips, lambda trip: trip.get("block"))
        self.through = {
            (one["trip"], other["trip"])
            for block, trips in today.items()
            for one, other in pairwise(trips)
            if block
        }

    def travel(self, here, there):
        for pair in (here, there), (there, here):
            if pair in self.runs:
                return self.runs[pair]
        if here == there:
            return 0
        chord = math.dist(*(_on_the_globe(self.places[place]) for place in (here, there)))
        km = 2 * 6371 * math.asin(chord / 2)
        return 0 if km < 0.3 else math.ceil(km / self.rules["Empty speed"] * 60)

    def may_follow(self, one, other):
        if one.get("vehicle_type") != other.get("vehicle_type"):
            return False
        if self.blocks == "by route" and one["route"] != other["route"]:
            return False
        ready = one["arrival"] + self.travel(one["to"], other["from"]) + self.rules["Layover"]
        return ready <= other["departure"] + _TIE or (one["trip"], other["trip"]) in self.through

    def pull_out(self, trip):
        return trip["departure"] - self.travel(self.depot, trip["from"])

    def pull_in(self, trip):
        return trip["arrival"] + self.travel(trip["to"], self.depot)

    def goes_home(self, one, other):
        return self.pull_out(other) - self.pull_in(one) >= self.rules["Least depot stay"] - _TIE

    def outings(self, vehicles):
        """Each one's trips. `vehicles` goes by the trips' names."""
        for day in _grouped(self.trips, lambda trip: vehicles[trip["trip"]]).values():
            outing = day[:1]
            for one, other in pairwise(day):
                assert self.may_follow(one, other), (one, other)
                if self.goes_home(one, other):
                    yield outing
                    outing = []
                outing.append(other)
            yield outing

    def pieces(self, outings, duties):
        """By duty: each piece's start, first place, end and last place.

        None if drivers change where they may not.
        """
        found = defaultdict(list)
        for outing in outings:
            start = self.pull_out(outing[0]), self.depot
            for trip, following in pairwise(outing):
                if duties[trip["trip"]] != duties[following["trip"]]:
                    if self.places[trip["to"]].get("relief") == "no" and trip["to"] != self.depot:
                        return None
                    found[duties[trip["trip"]]].append((*start, trip["arrival"], trip["to"]))
                    start = trip["arrival"], trip["to"]
            found[duties[outing[-1]["trip"]]].append((*start, self.pull_in(outing[-1]), self.depot))
        return found

    def pay(self, pieces):
        """A duty's minutes of pay, or inf if it breaks a rule."""
        rules, pieces = self.rules, sorted(pieces)
        signs_on = pieces[0][0] - self.travel(self.depot, pieces[0][1]) - rules["Sign-on"]
        spread = work = pieces[-1][2] + self.travel(pieces[-1][3], self.depot) - signs_on
        since, stretches = pieces[0][0], [pieces[0][2] - pieces[0][0]]
        for (_, _, freed, here), (start, there, end, _) in pairwise(pieces):
            rest = start - freed - self.travel(here, there)
            if rest < -_TIE:
                return math.inf
            if rest >= rules["Shortest break"] - _TIE:
                since = start
            if rest > rules["Longest paid break"] + _TIE:
                work -= rest
            stretches.append(end - since)
        used = {
            "Most pieces": len(pieces),
            "Longest stretch": max(stretches),
            "Longest spread": spread,
            "Longest work": work,
        }
        if any(amount > rules[name] + _TIE for name, amount in used.items()):
            return math.inf
        overtime = max(work - rules["Guaranteed pay"], 0)
        return rules["Guaranteed pay"] + rules["Overtime rate"] * overtime

    def check(self, found):
        """Asserts that the JSON of `xlbus schedule` is legal, and that its figures are true."""
        names = [each["trip"] for each in found["trips"]]
        assert sorted(names) == sorted(trip["trip"] for trip in self.trips)
        vehicles, duties = ({e["trip"]: e[k] for e in found["trips"]} for k in ("vehicle", "duty"))
        outings = list(self.outings(vehicles))
        platform = sum(self.pull_in(each[-1]) - self.pull_out(each[0]) for each in outings)
        assert math.isclose(found["platform_hours"] * 60, platform)
        assert self.blocks == "today" or found["fleet"] == len(set(vehicles.values()))
        pieces = self.pieces(outings, duties)
        assert pieces, "drivers change where they may not"
        assert found["duties"] == len(pieces)
        assert math.isclose(found["paid_hours"] * 60, sum(map(self.pay, pieces.values())))
        assert platform / 60 - _TIE <= found["least_paid_hours"] <= found["paid_hours"] + _TIE


def _grouped(trips, key):
    groups = defaultdict(list)
    for trip in trips:
        groups[key(trip)].append(trip)
    return groups


def _minutes(text):
    return sum(int(part) * 60 / 60**place for place, part in enumerate(text.split(":")))


def _on_the_globe(place):
    lat, lon = (math.radians(float(place[key])) for key in ("lat", "lon"))
    return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)
