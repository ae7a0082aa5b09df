"""The verdict hides nothing that would change a planner's mind."""

import re

import pytest

from tests.reports.support import abc, every
from xlbus.report.verdict import headline, verdict
from xlbus.study import score

ALL_DAY = every(10, 370, 1200)


def test_an_hour_far_over_the_limit_is_named_with_the_setting_that_would_hold_it():
    """Of some 3,000 riders, the 120 who come in the 20 minutes after the last bus are missed."""
    line = abc(every(5, 365, 1180), [(360, 1140, 0, 2, 2600), (1140, 1200, 0, 2, 360)])
    said = verdict(score(line))
    assert said.startswith("Your timetable meets the target")
    (share,) = re.findall(r"In the worst hour \(19:00–20:00\), ([\d.]+)% are left behind", said)
    assert float(share) == pytest.approx(100 / 3, abs=2)
    assert '"Service level applies to" set to "every hour"' in said
    assert "worst hour" not in verdict(score(abc(ALL_DAY, [(360, 1200, 0, 2, 1000)])))


def test_a_miss_by_the_interval_alone_says_so():
    """4% come after the last bus, but two days of 100 riders cannot show that."""
    study = score(abc(every(10, 370, 456), [(360, 453.75, 0, 2, 100)], replications=2, seed=2))
    missed = study.outcome.total.missed
    assert missed.mean < 0.05 < missed.high
    assert (
        f"on 2 simulated days, the true share could be as low as {1 - missed.high:.2%}."
        in headline(study)
    )


def test_a_miss_in_one_direction_gives_that_directions_share():
    """Half of the few riders on the way back come after its last bus."""
    trips = ALL_DAY + every(10, 370, 420, direction=1)
    said = headline(score(abc(trips, [(360, 1200, 0, 2, 2000)], [(360, 480, 0, 2, 100)])))
    (share,) = re.findall(r"But where it is worst \(direction Back\), only ([\d.]+)% do", said)
    assert float(share) == pytest.approx(50, abs=4)
