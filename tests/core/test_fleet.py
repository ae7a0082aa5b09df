import numpy as np
import pytest
from hypothesis import given
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from tests.core.strategies import LIMITS, lines, seeded, timetables
from tests.support import make_line, with_parts
from xlbus.model.route import Route, Station
from xlbus.planning.blocks import Fleet

EVERY_8 = np.arange(360.0, 720, 8)
LINE = make_line([(30, 4), (25, 4)], [(360, 720, 0, 2, 100)], capacity=50, layover_min=10)


def test_worked_fleet_for_a_bus_every_8_minutes_on_a_cycle_of_120():
    fleet = Fleet.of(LINE, EVERY_8)
    assert fleet.size == 15
    assert fleet.vehicles[:17] == (*range(1, 16), 1, 2)
    assert fleet.peak_time == 360 + 14 * 8
    assert (fleet.most_busy(360, 380), fleet.most_busy(600, 660)) == (3, 15)
    assert (fleet.bus_hours, fleet.bus_km) == (pytest.approx(45 * 55 / 60), None)


def test_a_loop_needs_no_time_to_return():
    loop = Route((Station("A", 0), Station("B", 4), Station("A", 10)))
    fleet = Fleet.of(with_parts(LINE, route=loop), EVERY_8)
    assert (fleet.size, fleet.bus_km) == (9, 450)  # a cycle of 65 minutes


def test_the_cycle_includes_the_slack_of_holding():
    held = make_line([(30, 4), (25, 4)], [(0, 9, 0, 2, 1)], [1], capacity=50, return_min=40)
    assert held.cycle_min([360]) == pytest.approx([55 + 2 + 40 + 5])


@seeded(50)
@given(lines(return_min=LIMITS["return_min"]), timetables)
def test_no_vehicle_is_on_two_trips_and_no_smaller_fleet_would_do(line, departures):
    departures = np.array(departures)
    fleet = Fleet.of(line, departures)
    can_follow = (departures + line.cycle_min(departures))[:, None] <= departures + 1e-9
    for vehicle in range(1, fleet.size + 1):
        trips = np.flatnonzero(np.equal(fleet.vehicles, vehicle))
        assert can_follow[trips[:-1], trips[1:]].all()

    # Each pair of trips that one bus runs back to back saves a bus.
    pairs = (maximum_bipartite_matching(csr_array(can_follow)) >= 0).sum()
    assert fleet.size == len(departures) - pairs
    assert fleet.most_busy(0, departures[-1]) == fleet.size
