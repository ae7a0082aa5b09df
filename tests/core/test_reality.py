"""The check against reality must itself find what is known."""

import pytest

from benchmarks import reality
from tests.fitting.street import Street, written


def test_on_a_rough_street_the_fit_foresees_the_replay_and_the_paper_does_not(tmp_path):
    street = Street(group_size=3, variation=0)
    (row,) = reality.rows(written(tmp_path / "visits.csv", street.visits(days=20)))
    by_the_paper, _, fitted = row.ratios
    assert row.replayed == pytest.approx(street.missed(row.capacity, days=30), rel=0.3)
    assert fitted == pytest.approx(1, abs=0.3)
    assert by_the_paper < 0.5


def test_scores_count_the_lines_within_a_factor_on_either_side():
    found = [reality.Row("", 5, 50, 0.05, None, [ratio]) for ratio in (0, 0.66, 0.67, 1.49, 1.51)]
    assert reality.scores(found) == ["0.67; 2 of 5"]
