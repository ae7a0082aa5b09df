"""One synthetic week gives the same route and riders as an export, as TIDES and as GTFS-ride."""

from collections import Counter

import numpy as np
import pytest

from tests.fitting.street import hms, weekdays, written


def week_of(seed):
    """Bunched buses round a loop or along a line, from a depot and back. Also the route."""
    random = np.random.default_rng(seed)
    route = [f"S{n}" for n in range(random.integers(4, 9))] + ["S0"] * (seed % 2)
    buses, trips, visits = int(random.integers(3, 5)), 24, []
    for day in weekdays(5):
        starts = np.sort(360 + 15 * np.arange(trips) + random.normal(0, 9, trips))
        for trip, start in enumerate(starts):
            times = start + np.append(0, random.uniform(1.5, 3, len(route) - 1).cumsum())
            rides = np.triu(random.poisson(0.8, (len(route),) * 2), 1)
            calls = list(zip(route, times, rides.sum(axis=1), rides.sum(axis=0), strict=True))
            calls[:0] = [("G", start - 12, 0, 0)] * (trip < buses)
            calls += [("G", times[-1] + 12, 0, 0)] * (trip >= trips - buses)
            id = f"{day:%d}{trip:02}"
            visits += [(day, id, trip % buses, n, *call) for n, call in enumerate(calls, 1)]
    return visits, route


def as_export(visits, folder):
    rows = [
        {"Fecha": f"{day:%d/%m/%Y}", "Viaje": id, "Unidad": bus, "Parada": stop}
        | {"Hora real": round(time * 60), "Subidas": ons, "Bajadas": offs}
        for day, id, bus, _, stop, time, ons, offs in sorted(visits, key=lambda visit: visit[5])
    ]
    return written(folder / "export.csv", rows, delimiter=";")


def as_tides(visits, folder):
    rows = [
        {"service_date": day, "trip_id_performed": id, "trip_stop_sequence": n, "stop_id": stop}
        | {"door_close": f"{day}T{hms(time):0>8}", "boarding_1": ons, "alighting_1": offs}
        for day, id, _, n, stop, time, ons, offs in visits
    ]
    trips = dict.fromkeys(visit[:3] for visit in visits)
    keys = "service_date", "trip_id_performed", "vehicle_id"
    written(folder / "trips_performed.csv", [dict(zip(keys, trip, strict=True)) for trip in trips])
    return written(folder / "stop_visits.csv", rows).parent


def as_ride(visits, folder):
    rows = [
        {"trip_id": id, "stop_id": stop, "stop_sequence": n, "service_date": f"{day:%Y%m%d}"}
        | {"service_departure_time": hms(time), "boardings": ons, "alightings": offs}
        for day, id, _, n, stop, time, ons, offs in visits[::-1]
    ]
    trips = {visit[1]: visit[2] for visit in visits}
    listed = [{"route_id": 1, "trip_id": id, "block_id": bus} for id, bus in trips.items()]
    written(folder / "trips.txt", listed)
    return written(folder / "board_alight.txt", rows).parent


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("write", [as_export, as_tides, as_ride])
def test_every_format_gives_the_stations_and_riders_that_were_written(read, tmp_path, write, seed):
    visits, route = week_of(seed)
    found, riders = read(write(visits, tmp_path)), Counter()
    for *_, stop, _, ons, _ in visits:
        riders[stop] += ons / 5
    counts = found.day.boardings
    assert found.stations == route
    assert np.bincount(counts.station, counts.riders)[:-1] == pytest.approx(
        [riders[stop] for stop in route[:-1]], abs=0.05
    )
    assert (len(found.day.departures), found.day.calls.all()) == (24, True)
    assert "set Depot run to 12." in found.warnings
