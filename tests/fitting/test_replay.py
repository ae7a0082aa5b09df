import numpy as np
import pytest

from tests.fitting.street import Street
from xlbus.fitting.replay import Replay
from xlbus.fitting.street import dispersion
from xlbus.visits.runs import Runs


def runs(times, boardings, alightings, days=0):
    times, boardings, alightings = (
        np.array(each, float) for each in (times, boardings, alightings)
    )
    everywhere, day = np.ones(times.shape, bool), np.zeros(len(times), int) + days
    return Runs(
        day,
        day,
        everywhere,
        times,
        times,
        boardings,
        alightings,
        everywhere,
        everywhere[:, 0],
        times[:, 0],
    )


def three_buses(days=0):
    ons = np.array([[30, 0], [10, 0], [25, 0]])
    return runs([[0, 5], [10, 15], [20, 25]], ons, ons[:, ::-1], days)


def test_three_buses_for_20_leave_15_of_65():
    assert Replay(three_buses()).missed(20) == pytest.approx(15 / 65)


def test_those_left_behind_go_first_but_not_overnight():
    assert Replay(three_buses()).missed(15) == pytest.approx((15 + 10 + 20) / 65)
    assert Replay(three_buses(days=[0, 1, 1])).missed(15) == pytest.approx((15 + 0 + 10) / 65)


def test_riders_keep_their_destinations_and_buses_their_real_order():
    # The second bus takes the 10 whom the first left, who ride to the end, and passes the first.
    # At the middle station it has 10 aboard, so 2 of its 12 must wait. The first bus is full.
    times = [[0, 20, 30], [5, 15, 25]]
    recorded = runs(times, [[30, 3, 0], [10, 12, 0]], [[0, 0, 33], [0, 10, 12]])
    assert Replay(recorded).missed(20) == pytest.approx((10 + 2 + 3) / 55)


def test_the_replay_tells_what_smaller_buses_do_to_the_same_riders():
    street, random = Street(), np.random.default_rng(5)
    days = [street.day(random) for _ in range(10)]
    ons, offs, _ = zip(*(street.carry(*day, 10**6) for day in days), strict=True)
    times = np.vstack([times for times, _ in days])
    replay = Replay(runs(times, np.vstack(ons), np.vstack(offs), np.arange(10).repeat(46)))
    missed = sum(street.carry(*day, 50)[2] for day in days) / np.sum(ons)
    assert replay.missed(50) == pytest.approx(missed, rel=0.1)
    assert replay.capacity_for(missed) == pytest.approx(50, abs=1)


def test_each_bus_expects_its_headways_share_of_the_hour():
    times = np.array([[414.0], [420], [424], [436], [444]])
    boardings = np.array([[0.0], [20], [3], [17], [20]])
    expected = np.array([12, 8, 24, 16])
    by_hand = 8**2 + 5**2 + 7**2 + 4**2, (expected * (1 - expected / 60)).sum()
    assert dispersion(runs(times, boardings, boardings)) == pytest.approx(by_hand)
