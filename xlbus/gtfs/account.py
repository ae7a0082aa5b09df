"""What an import tells the planner: what became of every trip, and what the feed left open."""

from collections.abc import Iterator, Mapping, Sequence

from xlbus.gtfs.patterns import FeedDirection, Variant, ends
from xlbus.gtfs.stops import is_loop
from xlbus.gtfs.travel import Step
from xlbus.gtfs.trips import Trip, starts_of
from xlbus.inputs.cells.units import FASTEST_KMH, SLOWEST_KMH, is_possible_speed
from xlbus.model import limits
from xlbus.model.arrays import Floats
from xlbus.model.clock import short_clock
from xlbus.model.timetable import FULL
from xlbus.model.words import counted, listed

_IDS_SHOWN = 3
_TERMINAL_KM = 1  # ends that lie further apart are not one terminal
_ROUND_MIN = 1  # what a feed that rounds to the minute may take off a segment
_REST_MIN = 45  # what a bus that waits at a stop may add to one


def summary(
    name: str, taken: Sequence[FeedDirection], trips: Sequence[Trip], wanted: Sequence[int]
) -> str:
    """A line for each direction that was imported, and one for each of its other patterns."""
    lines = []
    for each in taken:
        title = name if len(taken) == 1 else f"{name}, direction {each.id}"
        lines.append(f"{title}: {Variant(each.stops, tuple(each.trips))}, {_hours(each.trips)}.")
        lines += [
            f"  Of these, the pattern {pattern.name} has {each.variant(pattern)}."
            for pattern in each.patterns
            if pattern.name != FULL
        ]
    used = [trip for each in taken for trip in each.trips]
    if len(taken) == 2 and all(trip.block_id and len(trip.starts) == 1 for trip in used):
        blocks = counted(len({trip.block_id for trip in used}), "block")
        lines.append(f"The feed runs them in {blocks}, which may also serve other routes.")
    if others := [trip for trip in trips if trip.direction not in (*wanted, None)]:
        lines.append(f"Direction {1 - wanted[0]} has {_trips(others)}, not imported.")
    return "\n".join(lines)


def nothing_to_take(
    trips: Sequence[Trip], wanted: Sequence[int], found: Mapping[int, Sequence[Variant]]
) -> str:
    """Why the wanted directions give no timetable, and what the route has instead."""
    where = f" in direction {wanted[0]}" if len(wanted) == 1 else ""
    sentences = [f"The route has no trips to import{where} that day."]
    sentences += [f"It has {text}." for text in _unusable(trips, wanted)]
    sentences += [f"Direction {id} has {each[0]}." for id, each in found.items() if each]
    return " ".join(sentences)


def guessed_directions(as_listed: Sequence[Trip], first: FeedDirection) -> Iterator[str]:
    if blank := [trip for trip in as_listed if trip.direction is None and not trip.unusable]:
        yield (
            f"The feed gives no direction_id for {_trips(blank)}, so the order of the stops"
            f" decided. Direction {first.id} is taken to run {ends(first.stops)}."
        )


def left_out(
    trips: Sequence[Trip],
    wanted: Sequence[int],
    laid_out: Sequence[FeedDirection],
    taken: Sequence[FeedDirection],
) -> Iterator[str]:
    """Every trip of the wanted directions that is not in the Timetable, and why."""
    if len(taken) < len(wanted):
        yield f"The route runs only in direction {taken[0].id} that day, so the workbook has one."
    yield from (f"Left out {text}." for text in _unusable(trips, wanted))
    for whole, part in zip(laid_out, taken, strict=True):
        day = len(starts_of(trip for trip in trips if trip.direction == whole.id))
        where = f" in direction {whole.id}" if len(taken) == 2 else ""
        rare = [whole.variant(each) for each in whole.patterns if each not in part.patterns]
        for lost, why in [
            (whole.branches, "for branching off the route"),
            (rare, f"for the limit of {limits.PATTERNS} patterns"),
        ]:
            if lost:
                count = sum(len(each.starts) for each in lost)
                named = listed([_described(each, whole) for each in lost], len(lost))
                yield f"Left out {count:,} of the day's {day:,} trips{where}, {why}: {named}."
    if damaged := [trip for trip in trips if trip.damage]:
        yield (
            f"Skipped {_trips(damaged)} with a fault, which this import does not need:"
            f" {_ids(damaged)}. The first is at {damaged[0].damage}"
        )


def ends_apart(taken: Sequence[FeedDirection]) -> Iterator[str]:
    """Where one direction ends far from the other's start, though plans take the two to meet."""
    if len(taken) == 2 and not all(is_loop(each.stops) for each in taken):
        for one, other in taken, taken[::-1]:
            end, start = one.stops[-1], other.stops[0]
            if end.point and start.point and (km := end.km_to(start)) > _TERMINAL_KM:
                yield (
                    f"Direction {one.id} ends at {end.name}, {km:.1f} km from {start.name}, where"
                    f" direction {other.id} starts. Allow for that drive in Layover."
                )


def doubts(direction: FeedDirection, steps: Sequence[Step]) -> Iterator[str]:
    """What the feed left open in one direction, for the planner to check."""
    trips = direction.trips
    if 2 * len(starts_of(direction.full_trips)) < len(starts_of(trips)):
        yield (
            f"Only {len(starts_of(direction.full_trips)):,} of the {_trips(trips)}"
            f" {ends(direction.stops)} call at every station. All of a plan's trips do, unless"
            " you mark on Route the turnbacks where short ones may start or end."
        )
    calls = [call for trip in trips for call in trip.calls[1:-1]]
    if one_way := {call.stop_id for call in calls if call.picks_up != call.sets_down}:
        yield (
            f"At {counted(len(one_way), 'stop')} on the way, some trips only pick up or only set"
            " down. xlbus lets riders do both wherever a bus calls."
        )
    if unplaced := [stop.name for stop in direction.stops if stop.point is None]:
        yield f"The km are left blank, as the feed has no coordinates for: {listed(unplaced)}."
    if untimed := sum(call.departure is None for call in calls):
        yield (
            f"The feed leaves {untimed:,} of {len(calls) + 2 * len(trips):,} stop times blank."
            f" They are spread {'evenly' if unplaced else 'by distance'} between the others."
        )
    if instant := {step.segment for step in steps if step.mean_min == 0}:
        yield (
            f"The schedule gives 0 minutes to {counted(len(instant), 'segment')} in some hours,"
            " as feeds that round to the minute do. These are kept, so that run times stay true."
        )
    starts = [starts_of(on_pattern) for on_pattern in direction.patterns.values()]
    if twins := sum(len(each) - len(set(each)) for each in starts):
        yield (
            f"The Timetable has {counted(twins, 'trip')} leaving at the same time as another."
            " If the feed lists a bus twice, delete the extra row."
        )


def unlikely_speeds(names: Sequence[str], steps: Sequence[Step], km: Floats) -> Iterator[str]:
    """A whole run that is too slow or too fast to be right, or else segments that are, at times."""

    def stretch(first: int, last: int, time: float) -> str:
        length = km[last] - km[first]
        speed = f", or {60 * length / time:,.1f} km/h" if time else ""
        return f"{names[first]} to {names[last]} is {length:,.1f} km in {time:,.4g} min{speed}"

    longest = [0.0] * (len(names) - 1)
    segments: dict[int, str] = {}
    for index, start, time in steps:
        longest[index], length = max(longest[index], time), km[index + 1] - km[index]
        if not SLOWEST_KMH * (time - _REST_MIN) <= 60 * length <= FASTEST_KMH * (time + _ROUND_MIN):
            when = f", from {short_clock(start)}"
            segments.setdefault(index, stretch(index, index + 1, time) + when)
    unlikely = list(segments.values())
    if km[-1] and not is_possible_speed(km[-1], sum(longest)):
        unlikely = [stretch(0, len(longest), sum(longest))]
    if unlikely:
        yield (
            f"The feed gives an unlikely speed: {listed(unlikely)}. Check its times, and the"
            " stops' lat and lon."
        )


def _unusable(trips: Sequence[Trip], wanted: Sequence[int]) -> Iterator[str]:
    by_reason: dict[str, list[Trip]] = {}
    for trip in trips:
        if trip.unusable and trip.direction in (*wanted, None):
            by_reason.setdefault(trip.unusable, []).append(trip)
    return (f"{_trips(group)} {reason}: {_ids(group)}" for reason, group in by_reason.items())


def _described(variant: Variant, direction: FeedDirection) -> str:
    """`2 trips of 9 stops from A to Z by way of School, leaving from 7:10 to 7:40 (t1, t2)`."""
    on_route = {stop.station_id for stop in direction.stops}
    off_route = [stop.name for stop in variant.stops[1:-1] if stop.station_id not in on_route]
    way = f" by way of {off_route[0]}" if off_route else ""
    return f"{variant}{way}, {_hours(variant.trips)} ({_ids(variant.trips)})"


def _trips(trips: Sequence[Trip]) -> str:
    return counted(len(starts_of(trips)), "trip")


def _ids(trips: Sequence[Trip]) -> str:
    return listed([trip.id for trip in trips], _IDS_SHOWN).replace("; ", ", ")


def _hours(trips: Sequence[Trip]) -> str:
    starts = starts_of(trips)
    first, last = short_clock(starts[0] / 60), short_clock(starts[-1] / 60)
    return f"leaving at {first}" if first == last else f"leaving from {first} to {last}"
