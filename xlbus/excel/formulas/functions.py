"""The one table of worksheet functions. The VBA and the wizard's help are made from it.

Each argument comes as a grid of cells, and an optional one as None where it is absent or blank.
"""

import math
from typing import Annotated

import numpy as np

from xlbus.excel.formulas import arguments, cache, spills
from xlbus.excel.formulas.frequencies import departures_of
from xlbus.excel.formulas.signature import Spill, by_name
from xlbus.inputs.grid import Grid
from xlbus.model import limits
from xlbus.model.errors import require
from xlbus.model.kinds import Number
from xlbus.planning.lag_weights import weights as period_weights
from xlbus.planning.loads import minimum_supply

Settings = Annotated[Grid, "The Settings table, with its header. Whole columns will do."]
Route = Annotated[Grid, "The Route table, with its header."]
Travel = Annotated[Grid, "The Travel times table, with its header."]
Demand = Annotated[Grid, "The Demand table or the Counts table, with its header."]
Method = Annotated[Grid | None, "Optional: a method in place of the setting's, such as riano."]
Trips = Annotated[Grid | None, "Optional: fixes the number of trips."]
Standards = Annotated[Grid | None, "Optional: the Standards table, with its header."]
Own = Annotated[Grid | None, "Optional: departures or a Timetable, to use in place of a plan."]
Patterns = Annotated[Grid | None, "Optional: the Patterns table that the departures name."]

_TAIL_SDS, _LEAST_WEIGHT = 6, 5e-7


def summary(
    settings: Settings,
    route: Route,
    travel_times: Travel,
    demand: Demand,
    method: Method = None,
    trips: Trips = None,
    standards: Standards = None,
    departures: Own = None,
    patterns: Patterns = None,
) -> Spill:
    """Plans the route, or takes your departures. Gives the trips, buses, cost and riders missed,
    then the verdict and every warning."""
    line = cache.line(
        settings, route, travel_times, demand, method, trips, standards, departures, patterns
    )
    return spills.summary(cache.findings(line))


def frequencies(
    settings: Settings,
    route: Route,
    travel_times: Travel,
    demand: Demand,
    method: Method = None,
    trips: Trips = None,
    standards: Standards = None,
) -> Spill:
    """Plans the route, and gives the buses an hour and the headway in each period."""
    line = cache.line(settings, route, travel_times, demand, method, trips, standards)
    return spills.frequencies(line, cache.plan(line))


def departures(
    settings: Settings,
    route: Route,
    travel_times: Travel,
    demand: Demand,
    method: Method = None,
    trips: Trips = None,
    standards: Standards = None,
) -> Spill:
    """Plans the route, and gives each trip's departure, headway and vehicle."""
    line = cache.line(settings, route, travel_times, demand, method, trips, standards)
    return spills.departures(line, cache.plan(line))


def blocks(
    settings: Settings,
    route: Route,
    travel_times: Travel,
    demand: Demand,
    method: Method = None,
    trips: Trips = None,
    standards: Standards = None,
    departures: Own = None,
    patterns: Patterns = None,
) -> Spill:
    """Plans the route, or takes your departures. Gives each bus's day, trip by trip."""
    line = cache.line(
        settings, route, travel_times, demand, method, trips, standards, departures, patterns
    )
    return spills.blocks(line, cache.plan(line))


def simulate(
    settings: Settings,
    route: Route,
    travel_times: Travel,
    demand: Demand,
    departures: Annotated[Grid, "A column of times, or a Timetable table with its header."],
    patterns: Patterns = None,
) -> Spill:
    """Simulates any departures. Gives the riders missed and refused and their wait, with
    confidence intervals, at each station and in total."""
    line = cache.line(
        settings, route, travel_times, demand, departures=departures, patterns=patterns
    )
    return spills.stations(line, cache.outcome(line))


def loads(settings: Settings, route: Route, travel_times: Travel, demand: Demand) -> Spill:
    """Gives the riders expected to enter each segment in each period, travel time included."""
    return spills.loads(cache.line(settings, route, travel_times, demand))


def weights(
    mean_min: Annotated[Grid, "The mean minutes from the first station. A range gives several."],
    sd_min: Annotated[Grid, "Their standard deviation: one, or one for each mean."],
    period_min: Annotated[Grid | None, "Optional: the length of a period. 60 by default."] = None,
) -> Spill:
    """Of the buses that leave evenly in one period, gives the shares that reach a station in that
    period and in each later one."""
    minutes = Number(0, limits.HOURS * 60)
    means, sds = arguments.listed(mean_min, minutes), arguments.listed(sd_min, minutes)
    require(len(means) <= limits.STATIONS, f"The limit is {limits.STATIONS} means.")
    require(
        len(sds) in (1, len(means)),
        f"sd_min: found {len(sds)} values; expected one, or one for each of {len(means)} means.",
    )
    period = arguments.setting(period_min, "period_min")
    mean, sd = np.broadcast_arrays(np.c_[means], np.c_[sds])
    earliest, latest = (mean - _TAIL_SDS * sd).min(), (mean + _TAIL_SDS * sd).max()
    lags = np.arange(min(math.floor(earliest / period), 0), math.ceil(latest / period) + 2)
    shares = period_weights(0, period, mean, sd, lags * period).T
    shown = np.flatnonzero((shares.max(axis=1) >= _LEAST_WEIGHT) | (lags[:-1] == 0))
    return [
        ["Periods later", *(f"{m:g} ± {s:g} min" for m, s in zip(mean.flat, sd.flat, strict=True))],
        *([int(lags[row]), *shares[row].tolist()] for row in range(shown[0], shown[-1] + 1)),
    ]


def supply(
    mean_load: Annotated[Grid, "The riders expected on a segment in a period, or a range of them."],
    service_level: Annotated[Grid | None, "Optional: 95% by default."] = None,
    group_size: Annotated[
        Grid | None, "Optional: riders who arrive together. 1 by default."
    ] = None,
) -> Spill:
    """Gives the places that hold a random load with the probability of the service level."""
    level = arguments.setting(service_level, "service_level")
    dispersion = 2 * arguments.setting(group_size, "group_size") - 1
    return [
        [None if load is None else float(minimum_supply(load, level, dispersion)) for load in row]
        for row in arguments.numbers(mean_load, Number(0, limits.RIDERS))
    ]


def timetable(
    frequencies: Annotated[Grid, "Three columns: each period's start, its end and buses an hour."],
) -> Spill:
    """Turns frequencies into departures. The last bus leaves as the last period ends."""
    times = departures_of(frequencies)
    return spills.by_direction(list(times), map(spills.headways, times.values()))


FORMULAS = by_name(
    summary, frequencies, departures, blocks, simulate, loads, weights, supply, timetable
)
