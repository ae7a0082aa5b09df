"""The choice among frontiers, against theory and brute force."""

from itertools import pairwise, product

import numpy as np
import pytest

from xlbus.model.errors import ConflictError, InputError
from xlbus.network.budget import Asked, Budget
from xlbus.network.choice import Frontier, Option, fewest_missed, least_waiting, year_of
from xlbus.network.sharing import Planners, share
from xlbus.network.year import Day, RouteDay, Year

DAYS = {"Weekday": 255, "Saturday": 52, "Sunday": 58}


def day(fleet, hours, wait=5, riders=100, missed=0, cost=None):
    return Day(0, fleet, hours, cost, riders, riders, wait, missed)


def route(name="A", day_type="Weekday"):
    return RouteDay(name, day_type, DAYS[day_type])


def on_buses(buses, riders):
    """An hour's cycle: a bus every 60 / buses minutes, and a wait of half that."""
    return Option(day(buses, 10 * buses, 30 / buses, riders))


def shuttles(riders, fleets):
    return [Frontier(route(str(each)), [on_buses(n, each) for n in fleets]) for each in riders]


def nothing(aims):
    return {}


def random_network(seed):
    random, frontiers = np.random.default_rng(seed), []
    for day_type in "Weekday", "Weekday", "Saturday", "Saturday":
        riders, options = random.uniform(100, 900), []
        for fleet in random.integers(1, 8, 5).tolist():
            hours, wait, cost, missed = random.uniform([10, 2, 500, 0], [90, 20, 900, 0.07])
            meets = not options or missed < 0.05
            options.append(Option(day(fleet, hours, wait, riders, missed, cost), meets, meets))
        frontiers.append(Frontier(route(day_type=day_type), options))
    return frontiers


def yearly(choice, figure):
    return sum(n * figure(each.day) for n, each in zip([255, 255, 52, 52], choice, strict=True))


def fits(choice, budget):
    buses = [each.day.fleet for each in choice]
    spent = (
        max(sum(buses[:2]), sum(buses[2:])),
        yearly(choice, lambda day: day.platform_hours),
        yearly(choice, lambda day: day.cost),
    )
    return all(not limit or each <= limit for each, limit in zip(spent, budget, strict=True))


def test_a_week_adds_its_hours_and_takes_its_largest_fleet():
    year = Year.of([route(day_type=each) for each in DAYS], [day(10, 100), day(6, 60), day(4, 40)])
    assert (year.platform_hours_a_year, year.fleet, year.cost_a_year) == (30_940, 10, None)


def test_four_times_the_riders_get_twice_the_buses():
    frontiers = shuttles([400, 100], range(1, 7))
    choice = least_waiting(frontiers, Budget(fleet=6))
    assert [option.day.fleet for option in choice] == [4, 2]
    assert year_of(frontiers, choice).wait_min == pytest.approx(9)
    assert year_of(frontiers, [on_buses(3, 400), on_buses(3, 100)]).wait_min == pytest.approx(10)


@pytest.mark.parametrize(
    "budget", [Budget(7), Budget(None, 27_000), Budget(cost=410_000), Budget(8, 30_000, 440_000)]
)
def test_the_choice_is_that_of_brute_force(budget):
    feasible = 0
    for frontiers in map(random_network, range(8)):
        within = [c for c in product(*(each.options for each in frontiers)) if fits(c, budget)]
        enough = [choice for choice in within if all(option.is_enough for option in choice)]
        feasible += bool(enough)
        for choose, allowed, loss in [
            (least_waiting, enough, lambda day: day.wait_min * day.riders),
            (fewest_missed, within, lambda day: day.missed * day.riders),
        ]:
            found = choose(frontiers, budget)
            assert tuple(found) in allowed if allowed else found is None
            if allowed:
                least = min(yearly(choice, loss) for choice in allowed)
                assert yearly(found, loss) == pytest.approx(least, rel=1e-3)
    assert feasible >= 4


@pytest.mark.parametrize(
    "budgets",
    [[Budget(n) for n in range(4, 15)], [Budget(12, n * 1000) for n in range(16, 50, 2)]],
)
def test_more_budget_never_gives_a_longer_wait(budgets):
    frontiers = random_network(0)
    choices = [least_waiting(frontiers, budget) for budget in budgets]
    waits = [year_of(frontiers, choice).wait_min if choice else np.inf for choice in choices]
    assert all(more <= less for less, more in pairwise(waits))
    assert waits[-1] < max(filter(np.isfinite, waits))


@pytest.mark.parametrize("budget", [Budget(30), Budget(None, 255 * 300)])
def test_a_budget_beyond_the_frontiers_is_spent_by_the_square_root_rule(budget):
    riders = [400, 100]

    def within(aims):
        buses = {place: fleet or hours / 10 for place, (fleet, hours) in aims.items()}
        return {place: [on_buses(buses[place], riders[place])] for place in aims}

    shared = share(shuttles(riders, [1, 2, 3]), budget, Planners(nothing, within, nothing))
    assert [option.day.fleet for option in shared.choice] == pytest.approx([20, 10], abs=0.01)


def test_what_one_route_cannot_use_goes_to_another():
    def within(aims):
        return {0: [on_buses(aims[0].platform_hours / 10, 100)]} if 0 in aims else {}

    frontiers = [*shuttles([100], [4]), *shuttles([40_000], [2])]
    shared = share(frontiers, Budget(None, 255 * 120), Planners(nothing, within, nothing))
    assert [option.day.fleet for option in shared.choice] == pytest.approx([10, 2], abs=0.01)


def test_a_route_whose_target_is_out_of_reach_still_gets_its_share():
    def missing(buses, missed, is_enough):
        return Option(day(buses, 10 * buses, 30 / buses, missed=missed), False, is_enough)

    def around(aims):
        return {0: [missing(3, 0.2, False), missing(4, 0.3, False)]}

    frontier = Frontier(route(), [missing(2, 0.2, True)])
    shared = share([frontier], Budget(4), Planners(around, nothing, nothing))
    assert (shared.choice[0].day.fleet, shared.needed) == (3, None)


def test_a_short_budget_says_what_it_would_take():
    def under(aims):
        options = [Option(day(n, 10 * n, missed=1 - n / 4), False, False) for n in (2, 3)]
        return dict.fromkeys(aims, options)

    frontiers, planners = shuttles([100, 101], [4, 5]), Planners(nothing, nothing, under)
    shared = share(frontiers, Budget(7), planners)
    assert sorted(option.day.fleet for option in shared.choice) == [3, 4]
    assert (shared.needed, shared.nearby[1], shared.nearby[1.2].fleet) == (Budget(8), None, 8)
    with pytest.raises(ConflictError, match=r"at least 10,200 platform hours.* takes 20,400"):
        share(frontiers, Budget(None, 9000), planners)


def test_amounts_are_numbers_or_shares_of_todays():
    def budget(*texts):
        return Asked.parse(*texts, names="abc").in_figures(Year(100, 2000, 50, None, None))

    assert budget("29%", "1,500.5", " Today ") == (29, 1500.5, 50)
    assert budget(None, "110 %", None) == (None, pytest.approx(2200), None)
    for text in "", "0", "1,5", "nan", "1e999", "%":
        with pytest.raises(InputError, match="b: found"):
            budget(None, text, None)
