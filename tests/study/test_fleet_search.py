"""`calibrated` with two directions, turnbacks and every aim keeps the limits, or refuses truly."""

from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.core.plain_limits import assert_keeps_limits_or_refuses_truly
from tests.core.strategies import seeded, unset_or
from tests.support import both_ways, make_line, with_parts
from xlbus.model.direction import Band

LIMITS = {
    "max_headway_min": st.sampled_from([20, None, 12.3]),
    "min_headway_min": unset_or(st.sampled_from([1, 3.5])),
    "rounding_s": st.sampled_from([60, 7, 120]),
    "first_departure": unset_or(st.sampled_from([340, 371.5])),
    "last_departure": unset_or(st.sampled_from([470.25, 560])),
    "fleet": unset_or(st.integers(2, 12)),
    "trips": st.sampled_from([None, None, 16, 33, 50]),
    "layover_min": st.sampled_from([5, 0]),
    "departure_sd_min": st.sampled_from([0, 1]),
}
STANDARDS = [(), (Band(390, 430, 8),), (Band(360, 400, 30), Band(400, 445.5, 10))]


@st.composite
def crowded_in_the_middle(draw, ways, **settings):
    """Two hours on five stations, with most riders between the second and the fourth."""
    settings |= draw(st.fixed_dictionaries(LIMITS))
    settings |= {"capacity": 40, "replications": 10, "cost_per_bus": 90, "cost_per_bus_hour": 50}

    def direction():
        peak, gap = draw(st.sampled_from([500, 150])), draw(st.sampled_from([0, 0, 90]))
        demand = [(360, 420, *pair, 12) for pair in combinations(range(5), 2)]
        demand += [(380, 420, 1, 3, peak), (420 + gap, 480 + gap, 0, 3, 90)]
        line = make_line([(9, 1), (4, 1), (3, 0.5), (12, 2)], demand, **settings)
        return with_parts(line, standards=draw(st.sampled_from(STANDARDS)))

    line = both_ways(direction(), direction()) if ways == 2 else direction()
    return line.with_stations(turnback=draw(st.sampled_from([True, True, False])))


@pytest.mark.parametrize(
    ("ways", "minimise", "applies_to"),
    [
        (2, "buses", "route"),
        (2, "cost", "every hour"),
        (2, "trips", "every station"),
        (1, "cost", "route"),
        (1, "buses", "every station"),
        (1, "trips", "every hour"),
    ],
)
@seeded(2)
@given(data=st.data())
def test_keeps_every_limit_or_names_a_true_conflict(ways, minimise, applies_to, data):
    line = data.draw(crowded_in_the_middle(ways, minimise=minimise, applies_to=applies_to))
    assert_keeps_limits_or_refuses_truly(line, "calibrated")
