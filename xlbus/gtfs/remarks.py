"""What an import tells the planner: what became of every trip, and what the feed left open."""

from collections import Counter
from collections.abc import Iterator, Sequence

import polars as pl

from xlbus.gtfs.schedule import FeedDirection
from xlbus.gtfs.trips import Trip
from xlbus.inputs.cells.units import FASTEST_KMH, SLOWEST_KMH, is_possible_speed
from xlbus.inputs.geography import km_between
from xlbus.model import limits
from xlbus.model.clock import short_clock
from xlbus.model.route import Route
from xlbus.model.timetable import FULL
from xlbus.model.words import counted, listed

_IDS_SHOWN = 3
_TERMINAL_KM = 1  # ends that lie further apart are not one terminal
_ROUND_MIN = 1  # what a feed that rounds to the minute may take off a segment
_REST_MIN = 45  # what a bus that waits at a stop may add to one


def summary(
    name: str, taken: Sequence[FeedDirection], visits: pl.DataFrame, wanted: Sequence[str]
) -> str:
    """A line for each direction that was imported, and one for each of its other patterns."""
    lines = []
    for each in taken:
        title = name if len(taken) == 1 else f"{name}, direction {each.id}"
        names, times = each.route.names, each.day.departures.tolist()
        lines.append(f"{title}: {_variant(len(times), names)}, {_hours(times)}.")
        for pattern, trips in Counter(each.day.patterns).most_common():
            own = _variant(trips, [names[place] for place in pattern.calls])
            lines += [f"  Of these, the pattern {pattern.name} has {own}."] * (pattern.name != FULL)
    used = pl.concat(each.visits.select("block", "trip", "scheduled_trip") for each in taken)
    are_listed = used["trip"].n_unique() == used["scheduled_trip"].n_unique()
    if len(taken) == 2 and are_listed and not used["block"].has_nulls():
        blocks = counted(used["block"].n_unique(), "block")
        lines.append(f"The feed runs them in {blocks}, which may also serve other routes.")
    if (others := visits.filter(~pl.col("direction").is_in(list(wanted)))).height:
        lines.append(f"Direction {others['direction'][0]} has {_trips(others)}, not imported.")
    return "\n".join(lines)


def nothing_to_take(trips: Sequence[Trip], wanted: Sequence[str], visits: pl.DataFrame) -> str:
    """Why the wanted directions give no timetable, and what the route has instead."""
    where = f" in direction {wanted[0]}" if len(wanted) == 1 else ""
    sentences = [f"The route has no trips to import{where} that day."]
    sentences += [f"It has {text}." for text in _unusable(trips, wanted)]
    for own in visits.sort("direction", maintain_order=True).partition_by("direction"):
        sentences.append(f"Direction {own['direction'][0]} has {_described(own)[0]}.")
    return " ".join(sentences)


def warnings(
    trips: Sequence[Trip], wanted: Sequence[str], taken: Sequence[FeedDirection]
) -> Iterator[str]:
    """Every trip of the wanted directions that is not in the Timetable, and what to check."""
    first = taken[0]
    if blank := sum(len(t.starts) for t in trips if t.direction is None and not t.unusable):
        yield (
            f"The feed's direction_id does not tell the direction of {counted(blank, 'trip')}, so"
            f" the order of the stops decided. Direction {first.id} is taken to run"
            f" from {first.route.names[0]} to {first.route.names[-1]}."
        )
    if len(taken) < len(wanted):
        yield f"The route runs only in direction {first.id} that day, so the workbook has one."
    yield from (f"Left out {text}." for text in _unusable(trips, wanted))
    if damaged := [trip for trip in trips if trip.damage]:
        yield (
            f"Skipped {counted(len(damaged), 'trip')} with a fault, which this import does not"
            f" need: {_ids([trip.id for trip in damaged])}. The first is at {damaged[0].damage}"
        )
    for each, other in zip(taken, taken[::-1], strict=True):
        yield from _left_out(each, f" in direction {each.id}" if taken[1:] else "")
        yield from _doubts(each, trips)
        yield from _unlikely_speeds(each)
        end, start = each.route.stations[-1], other.route.stations[0]
        km = km_between((end.lat, end.lon), (start.lat, start.lon))
        if taken[1:] and not (each.route.is_loop and other.route.is_loop) and km > _TERMINAL_KM:
            yield (
                f"Direction {each.id} ends at {end.name}, {km:.1f} km from {start.name}, where"
                f" direction {other.id} starts. Allow for that drive in Layover."
            )


def _left_out(direction: FeedDirection, where: str) -> Iterator[str]:
    lost = {
        "for branching off the route": direction.branches,
        f"for the limit of {limits.PATTERNS} patterns": direction.rare,
    }
    day = sum(rows["trip"].n_unique() for rows in (direction.visits, *lost.values()))
    for why, rows in lost.items():
        if named := _described(rows, direction.route):
            count, each = rows["trip"].n_unique(), listed(named, len(named))
            yield f"Left out {count:,} of the day's {day:,} trips{where}, {why}: {each}."


def _doubts(direction: FeedDirection, trips: Sequence[Trip]) -> Iterator[str]:
    """What the feed left open in one direction."""
    day, route, visits = direction.day, direction.route, direction.visits
    if 2 * (full := day.calls.all(axis=1).sum()) < len(day.calls):
        yield (
            f"Only {full:,} of the {_trips(visits)} from {route.names[0]} to {route.names[-1]} call"
            " at every station. All of a plan's trips do, unless you mark on Route the turnbacks"
            " where short ones may start or end."
        )
    ids = set(visits["scheduled_trip"])
    calls = [call for trip in trips if trip.id in ids for call in trip.calls[1:-1]]
    if one_way := {call.stop_id for call in calls if call.picks_up != call.sets_down}:
        yield (
            f"At {counted(len(one_way), 'stop')} on the way, some trips only pick up or only set"
            " down. xlbus lets riders do both wherever a bus calls."
        )
    if untimed := sum(call.departure is None for call in calls):
        how = "by distance" if route.segment_km else "evenly"
        yield (
            f"The feed leaves {untimed:,} of {len(calls) + 2 * len(ids):,} stop times blank."
            f" They are spread {how} between the others."
        )
    if instant := sum(any(mean == 0 for _, mean, _ in steps) for steps in day.steps):
        yield (
            f"The schedule gives 0 minutes to {counted(instant, 'segment')} in some hours,"
            " as feeds that round to the minute do. These are kept, so that run times stay true."
        )
    if twins := len(day.calls) - len(set(zip(day.departures, day.patterns, strict=True))):
        yield (
            f"The Timetable has {counted(twins, 'trip')} leaving at the same time as another."
            " If the feed lists a bus twice, delete the extra row."
        )


def _unlikely_speeds(direction: FeedDirection) -> Iterator[str]:
    """A whole run that is too slow or too fast to be right, or else segments that are, at times."""
    route, names, steps = direction.route, direction.route.names, direction.day.steps

    def stretch(first: int, last: int, time: float) -> str:
        length = route.km_between(first, last)
        speed = f", or {60 * length / time:,.1f} km/h" if time else ""
        return f"{names[first]} to {names[last]} is {length:,.1f} km in {time:,.4g} min{speed}"

    unlikely = []
    for index, km in enumerate(route.segment_km or ()):
        unlikely += [
            f"{stretch(index, index + 1, time)}, from {short_clock(start)}"
            for start, time, _ in steps[index]
            if not SLOWEST_KMH * (time - _REST_MIN) <= 60 * km <= FASTEST_KMH * (time + _ROUND_MIN)
        ][:1]
    longest = sum(max(mean for _, mean, _ in own) for own in steps)
    if route.segment_km and not is_possible_speed(sum(route.segment_km), longest):
        unlikely = [stretch(0, len(steps), longest)]
    if unlikely:
        yield (
            f"The feed gives an unlikely speed: {listed(unlikely)}. Check its times, and the"
            " stops' lat and lon."
        )


def _unusable(trips: Sequence[Trip], wanted: Sequence[str]) -> Iterator[str]:
    ids: dict[str, list[str]] = {}
    for trip in trips:
        if trip.unusable and trip.direction in (*wanted, None):
            ids.setdefault(trip.unusable, []).extend([trip.id] * len(trip.starts))
    return (f"{counted(len(own), 'trip')} {reason}: {_ids(own)}" for reason, own in ids.items())


def _described(visits: pl.DataFrame, route: Route | None = None) -> list[str]:
    """For each list of stops, such as `2 trips of 9 stops from A to Z by way of School, …`."""
    starts = pl.first("clock", "scheduled_trip")
    runs = visits.group_by("trip", maintain_order=True).agg("station_name", starts)
    alike = runs.group_by("station_name", maintain_order=True).agg("clock", "scheduled_trip")
    texts = []
    for names, times, ids in sorted(alike.rows(), key=lambda row: -len(row[1])):
        off_route = [name for name in names[1:-1] if route and name not in route.names]
        way = f" by way of {off_route[0]}" if off_route else ""
        texts.append(f"{_variant(len(ids), names)}{way}, {_hours(times)} ({_ids(ids)})")
    return texts


def _variant(trips: int, names: Sequence[str]) -> str:
    return f"{counted(trips, 'trip')} of {len(names)} stops from {names[0]} to {names[-1]}"


def _trips(visits: pl.DataFrame) -> str:
    return counted(visits["trip"].n_unique(), "trip")


def _ids(ids: Sequence[str]) -> str:
    return listed(list(dict.fromkeys(ids)), _IDS_SHOWN).replace("; ", ", ")


def _hours(starts: Sequence[float | None]) -> str:
    first, last = (short_clock(starts[end] or 0) for end in (0, -1))
    return f"leaving at {first}" if first == last else f"leaving from {first} to {last}"
