"""The numbers that steer the calibrated method, with what it trades.

They were chosen by trial on real and synthetic lines, for results that change little around them;
none belongs to any one line. Only those of `Confirmation` bear on whether a plan is truly said to
meet its target.
"""

_NEAR_FULL = [percent / 100 for percent in range(60, 116, 3)]


class Overflow:
    """The quick estimate of the riders whom one bus leaves behind."""

    # Runs in traffic that give a load's variance. More are steadier, and slower to start.
    TRAFFIC_RUNS = 16
    # Minutes between the departures that those runs follow. Shorter takes more memory.
    STEP_MIN = 0.5
    # Those left behind crowd the next bus, so overflow counts this much more for each sd of it.
    KNOCK_ON = 4.0


class Target:
    """What the search settles for where the target is out of reach."""

    # The share of the allowance by which a plan may trail the best, to save buses.
    NEAR_ENOUGH = 0.1
    # A further trip must save this share of a busload from being missed.
    LEAST_SAVED = 0.01


class Confirmation:
    """The further days that a plan must pass, since the first to pass is apt to have been lucky."""

    # A smaller sample is never taken at its word: its own margin of error is too uncertain.
    FEWEST_DAYS = 100
    # The first look takes so many times the days. The last takes the most, and decides.
    FIRST_LOOK, MOST_DAYS = 3, 1000
    # Margins of error under the target at which a plan needs no further look. Fewer would be
    # quicker, and would let more lucky plans through.
    CLEAR_MARGINS = 1.75
    # A plan that fails is given single trips, up to this share and two more; then longer steps.
    SINGLE_STEPS = 0.1
    # Among thousands of trips, one more changes nothing, and this many are added for each thousand.
    STRIDE_A_THOUSAND = 5


class Secant:
    """The steps towards the fewest trips that meet the goal."""

    # The slope for a first step: 1% more trips leave about 9% fewer riders behind. A slope that
    # is measured counts as no flatter than the second.
    USUAL_SLOPE, FLATTEST_SLOPE = -9, -1
    # The most by which one step may multiply the trips. Longer steps overshoot on a flat curve.
    LONGEST_STEP = 1.3
    # After so many trials, steps double and alternate with bisection.
    PATIENCE = 5
    # So many steps in a row must close this share of the gap, or more trips are of no use.
    FUTILE_STEPS, FUTILE_GAIN = 3, 0.1
    # Halvings around the best number, where none meets the goal.
    REFINEMENTS = 4


class Departures:
    """The choice of departures for a given number of trips."""

    # Times to choose from in each headway, and in the day. More are finer, and slower.
    TIMES_A_HEADWAY, MOST_TIMES = 40, 24_000
    # The range of a headway, against even-load's. Wider found nothing better.
    SHRINK, STRETCH = 0.5, 1.6
    # How far the count of trips so far may stray from even-load's: trips, and a share of the day's.
    DRIFT_TRIPS, DRIFT_SHARE = 6, 0.02
    # Riders for each squared minute of headway: just enough to even out the quiet hours.
    EVENNESS = 1e-5
    # With a Fleet, even-load's rates are also tried raised to these powers, which flatten them.
    FLATTER_POWERS = 0.5, 0
    # For `every station`: rounds that favour the stations that fared worst, the least that a round
    # leaves of a station's weight, and the weight of a station at times when it has no riders.
    STATION_ROUNDS, LEAST_KEPT, IDLE_WEIGHT = 4, 0.1, 0.05
    # Proposals are compared on about so many riders, within these numbers of days.
    RIDERS_SAMPLED, FEWEST_DAYS, MOST_DAYS = 2e6, 12, 200


class Cycles:
    """The ways to run each period, which the fleet program chooses among."""

    # Minutes for which one way holds. Shorter follows the peaks better, and is slower to solve.
    PERIOD_MIN = 10
    # Busloads that a full trip may meet: close together around 1, where the riders missed soar.
    LOADS = (0.04, 0.1, 0.2, 0.3, 0.4, 0.48, 0.55, *_NEAR_FULL, 1.25, 1.5, 2, 3)
    # A way that misses under this share of a busload a trip is as good as any faster one.
    NEGLIGIBLE = 1e-4
    # The fastest service on offer, in times the busiest load: enough to take any buses back. The
    # busiest load counts as at least so many busloads a minute.
    FASTEST, LEAST_BUSY = 4, 0.25
    # Prices that only break ties, in trips: of a busload missed, and of an hour under `trips`.
    BUSLOAD_PRICE, HOUR_PRICE = 0.02, 0.02


class ShortTurns:
    """The short trips that are offered to the fleet program."""

    # Short patterns tried in a direction, besides the mirrors of the other's; and the turnbacks
    # that they are chosen from, spread along the route. More save little, and take longer.
    PATTERNS, TURNBACKS = 3, 24
    # The share of capacity that a bus is taken to carry when patterns are first sifted, and the
    # share of all running that a pattern must then promise to save.
    USUAL_LOAD, LEAST_SAVING = 0.8, 1e-3
    # The most short trips ahead of one full trip, and the share of a busload that the last of them
    # must have to carry.
    MOST, LEAST_LOAD = 4, 0.1
    # Where the last short trip may be tried ahead of a full one, as shares of an even gap.
    GAPS = (0.15, 0.3, 0.5, 0.75, 1.0)
    # The share of the sd of a full trip's lag that counts towards its passing a short one. The
    # rest is in the load's variance already; counted in full, too few short trips were run.
    PASSING = 0.45


class Retiming:
    """The moves of single departures, once a timetable fits its fleet."""

    # The shares of their headway by which they are moved, each so many times over.
    MOVES, SWEEPS = (0.12, 0.05, 0.02, 0.008), 4
    # The most trips that one move may push along. More loosen a tight fleet, and are slower.
    MOST_PUSHED = 8
    # The least that a group's allowance is worth in those moves, against the dearest group's.
    LEAST_WORTH = 0.15
    # Cycles that cost under this share of the mean are left alone, which saves time.
    NEGLIGIBLE = 1e-3


class Buses:
    """The search for the fewest buses, and then for the least cost with them."""

    # The most fleets that are tried. Each guess comes from the forecast, so three or four do.
    FLEETS_TRIED = 30
    # The most drafts that a fleet gets, to pass, and the share of the allowance that they keep in
    # hand where they can, so that chance alone does not fail them.
    DRAFTS_TO_PASS, RESERVE = 6, 0.2
    # It gets no more once a draft's riders missed are within this share of the last one's.
    UNCHANGED = 0.002
    # A fleet is not tried at all where so many times the allowance are forecast. This is generous,
    # since the forecast was corrected on another fleet.
    HOPELESS = 2
    # The most drafts that then look for a cheaper timetable. More come closer, and take longer.
    DRAFTS_TO_CHEAPEN = 9
    # The share of the allowance that those aim for, and the cut after a failure, which doubles
    # up to the deepest.
    AIM, CAUTION, DEEPEST_CUT = 0.995, 0.01, 0.5
    # A draft that is forecast this far over the allowance is at the limits. After so many further
    # failures there, the target is out of reach.
    AT_LIMIT, FAILURES_AT_LIMIT = 1.02, 2
    # Drafts that are compared where a fleet is too small, since the tightest may fit it badly.
    LOOSER_DRAFTS = 3
    # To save a bus, a trip is run for this many times fewer riders than `Target.LEAST_SAVED`.
    PRICE_FACTOR = 10
    # The weight of the allowance so far against a new simulation, which steadies a quiet group's.
    PRIOR = 0.15
    # Plans that may fail on further days, before the target is given up.
    CONFIRMATIONS = 8
