"""The numbers that steer the search.

They were chosen by trial on real and synthetic lines, for results that change little around them.
Only those of `Validation` bear on whether a plan is truly said to meet its target.
"""

from typing import NamedTuple


class Worth:
    """What the objective trades, beside what `Minimise` names."""

    CHANGE_MIN = 20  # the platform minutes that a change of headway must save
    CHANGE_FOR_WAIT_MIN = 10  # and where waiting has a price, their worth in waiting
    MOST_CHANGES = 12  # in a direction's day, on one pattern: more are made only to keep a limit
    BUS_IN_BANDS = 8, 0.03  # `buses` adds at most these hours, or this share of them, to save one
    BUS_IN_A_TIE = 0.002  # the share of the hours that `hours` adds at most, to save a bus
    WAITING = 0.05  # where waiting only breaks ties, it counts for this share of its full worth
    FREE_TRIP = 0.02  # a trip in hours that are paid anyway still costs this share of one
    LEAST_SAVED = 0.01  # a further trip must save this share of a busload from being missed
    LEAST_GAIN = 0.0015  # the share of its cost that a candidate must save, to be simulated
    NEAR_ENOUGH = 0.1  # out of reach, a plan may trail the best by this share of the allowed


class Effort(NamedTuple):
    """One run of the annealing. Temperatures are in trips; in bands, in changes of headway."""

    moves_a_trip: float
    hot: float
    cold: float


class Annealing:
    """The runs that make a first plan, that settle on one, and that only adjust it."""

    FREE = Effort(55, 0.05, 0.002), Effort(130, 0.05, 0.0005), Effort(40, 0.005, 0.0005)
    BANDED = Effort(130, 0.6, 0.12), Effort(400, 0.6, 0.08), Effort(80, 0.25, 0.05)
    # A smaller or a larger timetable gets the moves of one with so many trips.
    FEWEST_TRIPS, MOST_TRIPS = 180, 250
    HOTTEST = 6  # times the temperatures of FREE, for the smallest


class Correction:
    """The rounds in which simulation corrects the forecast."""

    TRIES = 4  # with one fleet, to pass; and twice as many, to find a cheaper plan that passes
    CAUTION = 0.005  # the share of the limit that is given up, and more after each failure
    RESERVE = 0.05  # and the share that is kept in hand, while only the fleet is in question
    HOPELESS = 1.3  # a candidate that is forecast at so many times the limit is not simulated
    PRIOR = 0.15  # the weight of the limit so far, which steadies a quiet group's


class Validation:
    """The further days that a plan must pass, since the first to pass is apt to have been lucky."""

    FEWEST_DAYS = 100  # a smaller sample's own margin of error is too uncertain
    MOST_DAYS = 1000
    CLEAR_MARGINS = 1.75  # of error, under the target: at this a plan needs no further look
