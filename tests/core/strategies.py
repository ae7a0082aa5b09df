"""Random lines and settings, the same on every run."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.internal.conjecture import providers

from tests.support import both_ways
from xlbus.model.demand import Demand
from xlbus.model.direction import Band, Direction
from xlbus.model.line import Line
from xlbus.model.route import Route, Station
from xlbus.model.settings import Settings
from xlbus.model.timetable import Pattern, Timetable, Trip
from xlbus.model.travel import TravelTimes

# Hypothesis also draws the numbers that it finds in our source, so its examples would change with
# every edit and with the tests that ran before. It has no setting for this.
providers._get_local_constants = lambda: providers._local_constants


def seeded(examples):
    """Stop at the first example that fails, and show it as it is: to shrink one takes minutes."""
    return settings(
        max_examples=examples,
        phases=[Phase.explicit, Phase.generate],
        report_multiple_bugs=False,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


@cache
def minutes(low, high):
    """Often on the hour or the quarter, where ties are, and otherwise on any second."""
    quarters = st.integers(-(-low // 15), high // 15).map(lambda quarter: quarter * 15.0)
    return quarters | st.integers(low * 60, high * 60).map(lambda second: second / 60)


def unset_or(values):
    return st.none() | values


ONE_WAY, NO_STANDARDS, ANY_TIME = st.just(1), st.just(()), minutes(0, 660)

STREET = {
    "capacity": st.sampled_from([80, 20, 200]),
    "group_size": st.sampled_from([1, 2.5]),
    "daily_variation": st.sampled_from([0, 0.3]),
    "departure_sd_min": st.sampled_from([0, 4]),
    "holding_slack": st.sampled_from([0.25, 0, 2]),
    "seed": st.integers(0, 999),
}

LIMITS = {
    "service_level": st.sampled_from([0.95, 0.5, 0.999]),
    "period_min": st.sampled_from([60, 15, 37.5, 1440]),
    "max_headway_min": unset_or(st.sampled_from([15, 7.5, 10, 22.3, 90])),
    "min_headway_min": unset_or(st.sampled_from([2, 0.4, 5, 7.5, 10])),
    "rounding_s": st.sampled_from([1, 60, 7, 30, 300]),
    "first_departure": unset_or(minutes(0, 300)),
    "last_departure": unset_or(minutes(120, 720)),
    "fleet": unset_or(st.integers(1, 25)),
    "trips": unset_or(st.integers(1, 120)),
    "desired_load": unset_or(st.sampled_from([50, 15, 300])),
    "return_min": unset_or(minutes(0, 90)),
    "layover_min": st.sampled_from([5, 0, 12.34]),
}


@st.composite
def directions(draw, settings, standards):
    """With breaks, overlapping demand, zero times, and times that jump during the day."""
    segments = draw(st.integers(1, 5))
    stations = [Station(f"S{i}", timepoint=draw(st.booleans())) for i in range(segments + 1)]
    step = st.tuples(minutes(0, 600), minutes(0, 45), st.sampled_from([0, 0.5, 6]))
    travel = [draw(st.lists(step, min_size=1, max_size=3)) for _ in range(segments)]
    demand = []
    for _ in range(draw(st.integers(1, 6))):
        start, origin = draw(minutes(0, 480)), draw(st.integers(0, segments - 1))
        end, destination = start + draw(minutes(1, 180)), draw(st.integers(origin + 1, segments))
        demand.append((start, end, origin, destination, draw(st.sampled_from([160, 0.4, 25, 700]))))
    parts = Route(tuple(stations)), TravelTimes.of(travel), Demand.of(demand)
    return Direction(*parts, settings, standards=draw(standards))


@st.composite
def bands(draw):
    """Standards that are tighter and looser than the setting, side by side and apart."""
    edges = sorted(draw(st.sets(minutes(0, 660), max_size=5)))
    limits = (draw(st.sampled_from([5, 30, None, 12.5, 120])) for _ in edges)
    return tuple(
        Band(*ends, limit) for ends, limit in zip(pairwise(edges), limits, strict=False) if limit
    )


@st.composite
def lines(draw, ways=ONE_WAY, standards=NO_STANDARDS, **more_settings):
    """The second direction has stations of its own, and the first one's names in reverse."""
    settings = Settings(**draw(st.fixed_dictionaries(STREET | more_settings)))
    out, *back = (Line((draw(directions(settings, standards)),)) for _ in range(draw(ways)))
    return both_ways(out, *back) if back else out


@st.composite
def mixed(draw, lines, times=ANY_TIME):
    """A line with a timetable of its own: full trips, short turns and expresses."""
    line, trips = draw(lines), []
    for number, direction in enumerate(line.directions):
        stops = st.sets(st.sampled_from(direction.full.calls), min_size=2).map(sorted).map(tuple)
        others = draw(st.lists(stops, max_size=3, unique=True))
        patterns = [direction.full, *(Pattern(str(calls), calls) for calls in others)]
        trip = st.builds(Trip, st.just(number), st.sampled_from(patterns), times, st.just(0))
        trips += draw(st.lists(trip, min_size=draw(st.sampled_from([12, 1])), max_size=25))
    return replace(line, own_timetable=Timetable(trips))
