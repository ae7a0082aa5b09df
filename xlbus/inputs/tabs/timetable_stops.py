"""A timetable that names stations: a row for each call, or each trip's first and last."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from xlbus.inputs.cells import times
from xlbus.inputs.cells.names import words
from xlbus.inputs.cells.stations import Stations
from xlbus.inputs.findings import CellError, quoted
from xlbus.inputs.grid import Cell, carried, is_blank
from xlbus.inputs.layout.directions import by_direction, in_direction
from xlbus.inputs.layout.other_columns import is_two_way
from xlbus.inputs.layout.sheets import Sheet
from xlbus.inputs.tabs.patterns import calls_from_times, full_pattern, named_patterns
from xlbus.model.clock import DAY_MIN
from xlbus.model.timetable import FULL, Pattern
from xlbus.model.words import counted, listed

Call = tuple[float, Cell]  # a time, and a station or a blank for the first
Parts = list[tuple[Sheet, list[Pattern]]]  # each direction's trips, as rows and their patterns
_Row = tuple[float, int, Cell]  # a call's time, row and station

_LONGEST_DWELL_MIN = 5  # at a first station; a later time there is another trip
_FIRST = {"from", "origin", "start", "starts", "first", "desde", "origen"}
_LAST = {"to", "destination", "end", "ends", "last", "headsign", "hasta", "destino"}


def trips_from_stops(sheet: Sheet, has_patterns: bool) -> Parts:
    """The trips of a timetable with a row for each call, each as the row at which it starts."""
    sheet.parse("station", sheet.stations.origin, required=False)
    typed = sheet.parse("departure", times.clock_time)
    if sheet.failed:
        return []
    if "trip" not in sheet:
        return _from_first_stations(sheet)
    calls = _without_lone_times(sheet, _calls(sheet, typed))
    sheet.drop(set(sheet.rows) - calls.keys())
    parts = []
    for part, trips in _by_direction(sheet, calls):
        if trips and not has_patterns and all(own[0] for own in trips):
            first = f'"{part.stations.names[0]}"{in_direction(part)}'
            cause = f"found no times at {first}; expected the departures from that first station."
            sheet.error(sheet.header.row, "station", cause)
        patterns = named_patterns(calls_from_times(trips, part.stations), part.stations)
        if not has_patterns:
            _warn_of_patterns(part, patterns)
        parts.append((part, patterns))
    return parts


def end_columns(sheet: Sheet) -> list[int | None]:
    """The columns, such as From and To, that name each trip's first station and its last."""

    def holds(index: int, names: set[str]) -> bool:
        cells = {cell for cell in sheet.cells_at(index) if not is_blank(cell)}
        is_named = bool(cells and names.intersection(words(sheet.heading(index)).split()))
        return is_named and all(map(sheet.stations.knows, cells))

    indexes = range(len(sheet.header.cells))
    return [next((i for i in indexes if holds(i, names)), None) for names in (_FIRST, _LAST)]


def trips_from_ends(sheet: Sheet, columns: Sequence[int | None]) -> Parts:
    """The trips of a timetable that names their ends. A blank is that end of the route."""

    def calls(ends: tuple[Cell, Cell], stations: Stations) -> tuple[int, ...]:
        first, last = (stations.names[i] if is_blank(ends[i]) else ends[i] for i in (0, -1))
        steps = stations.steps(first, last)
        return (
            tuple(range(stations.origin(first), stations.destination(last) + 1))
            if steps > 0
            else ()
        )

    def checked(ends: tuple[Cell, Cell], part: Sheet) -> tuple[int, ...]:
        return calls(ends, part.stations) or _refuse(ends, part)

    def ends_of(part: Sheet) -> list[tuple[Cell, Cell]]:
        return list(zip(part.cells_at(columns[0]), part.cells_at(columns[1]), strict=True))

    parts = by_direction(sheet, ends_of(sheet), lambda each, ends: bool(calls(ends, each))) or []
    trips = [part.each("departure", ends_of(part), partial(checked, part=part)) for part in parts]
    if sheet.failed:
        return []
    return [
        (part, named_patterns(own, part.stations)) for part, own in zip(parts, trips, strict=True)
    ]


def _from_first_stations(sheet: Sheet) -> Parts:
    """With nothing to tell the trips apart, each row at a first station is one full trip."""
    stations = [(cell,) for cell in sheet.cells("station")]
    heading, parts = sheet.heading(sheet.header.columns["station"]), []
    for part in by_direction(sheet, stations, lambda each, row: each.knows(*row)) or ():
        places = part.parse("station", part.stations.origin, required=False)
        if others := {row for row, place in zip(part.rows, places, strict=True) if place}:
            first = f'whose "{heading}" is "{part.stations.names[0]}"'
            sheet.warn("station", f"only the rows {first} are read, each as one trip.")
            if part.stations.is_loop or all(places):
                cause = f"found other rows than those {first}; expected a Trip column beside them."
                sheet.error(sheet.header.row, "station", cause)
            part.drop(others)
        parts.append((part, [full_pattern(part.stations)] * len(part.rows)))
    return parts


def _calls(sheet: Sheet, typed: Sequence[float]) -> dict[int, tuple[Call, ...]]:
    """Each trip's calls in order of time, by the row of its first."""
    keys = zip(carried(sheet.cells("trip")), sheet.cells("direction"), strict=True)
    trips = defaultdict(list)
    for key, time, row, at in zip(keys, typed, sheet.rows, sheet.cells("station"), strict=True):
        trips[key].append((time, row, at))
    calls = {}
    for own in trips.values():
        # Times before a pause of over half a day are those after midnight.
        ordered = sorted(time for time, _, _ in own)
        night = max(pairwise(ordered), key=lambda pair: pair[1] - pair[0], default=(0, 0))
        late = night[0] if night[1] - night[0] > DAY_MIN / 2 else -1
        own = sorted((time + DAY_MIN * (time <= late), row, at) for time, row, at in own)
        for trip in _trips_of_one_bus(own, sheet):
            calls[trip[0][1]] = tuple((time, station) for time, _, station in trip)
    return calls


def _without_lone_times(
    sheet: Sheet, calls: dict[int, tuple[Call, ...]]
) -> dict[int, tuple[Call, ...]]:
    """Where trips have several times, one alone beyond a first station is no trip."""

    def is_lone(own: Sequence[Call]) -> bool:
        at, directions = own[0][1], sheet.context.directions
        is_first = is_blank(at) or any(d.knows(at) and not d.origin(at) for d in directions)
        return not is_first and all(station == at for _, station in own)

    lone = [row for row, own in calls.items() if is_lone(own)]
    if sum(len(own) > 1 for own in calls.values()) <= len(calls) / 2:
        return calls
    for row in lone:
        text = "this is the only time of its trip, so the trip is left out. Add its other times."
        sheet.findings.warn(sheet.grid.place(row, sheet.header.columns["departure"]), text)
    return {row: own for row, own in calls.items() if row not in lone}


def _trips_of_one_bus(calls: list[_Row], sheet: Sheet) -> Iterator[list[_Row]]:
    """The calls under one label, cut wherever a station comes again, as under a run's number.

    Two calls running at one station are an arrival and a departure. Where the bus turns back or
    goes round again, one call may both end a trip and start the next.
    """
    is_loop = any(each.is_loop for each in sheet.context.directions)
    may_turn = is_two_way(sheet) and "direction" not in sheet
    trip: list[_Row] = []
    for time, row, station in calls:
        passed = [at for _, _, at in trip]
        if len(set(passed)) == 1:
            goes_on = time - trip[0][0] <= _LONGEST_DWELL_MIN
        else:
            goes_on = station in passed[-1:] + (passed[:1] if is_loop else [])
        if station in passed and not goes_on:
            yield trip
            before = [at for at in passed if at != passed[-1]][-1:]
            turns = may_turn and before == [station]
            trip = trip[-1:] if turns or (before and passed[0] == passed[-1]) else []
        trip.append((time, row, station))
    yield trip


def _by_direction(
    sheet: Sheet, calls: dict[int, tuple[Call, ...]]
) -> list[tuple[Sheet, list[tuple[int, ...]]]]:
    """Each direction's rows, and for each the stations at which its trip has a time."""

    def checked(own: Sequence[Call], part: Sheet) -> tuple[int, ...]:
        return _places(own, part.stations) or _refuse([cell for _, cell in own], part)

    trips = [calls[row] for row in sheet.rows]
    found = [
        (part, part.each("departure", [calls[r] for r in part.rows], partial(checked, part=part)))
        for part in by_direction(sheet, trips, lambda each, own: bool(_places(own, each))) or ()
    ]
    return [] if sheet.failed else found


def _places(calls: Sequence[Call], stations: Stations) -> tuple[int, ...]:
    """The places of the calls along a direction, or none if it does not run that way."""
    places = []
    for time, cell in calls:
        if not (is_blank(cell) or stations.knows(cell)):
            return ()
        place = stations.destination if time > calls[0][0] else stations.origin
        places.append((time, 0 if is_blank(cell) else place(cell)))
    order = list(dict.fromkeys(place for _, place in sorted(places)))
    return tuple(order) if order == sorted(order) and order[0] < len(stations.names) - 1 else ()


def _refuse(stations: Sequence[Cell], sheet: Sheet) -> tuple[int, ...]:
    advice = " Use the 24-hour clock, and for the way back set Directions to both."
    raise CellError.saying(
        f"found a trip whose times run {quoted(filter(None, stations), 4)}; expected the running"
        f" order of the route{in_direction(sheet)}.{'' if in_direction(sheet) else advice}"
    )


def _warn_of_patterns(sheet: Sheet, patterns: Sequence[Pattern]) -> None:
    odd = {row: p.name for row, p in zip(sheet.rows, patterns, strict=True) if p.name != FULL}
    if odd:
        first, *rest = map(sheet.grid.place, odd)
        sheet.findings.warn(
            first,
            f"blank times are read as stations not served, which makes {counted(len(odd), 'trip')}"
            f" short or express ({quoted(dict.fromkeys(odd.values()))})."
            + f" Also at {listed(rest, 8)}."
            * bool(rest),
        )
