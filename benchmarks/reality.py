"""The backtest on real records: fit on alternate days, and foresee the replay of the others.

Each argument is an export that `xlbus fit` takes.
"""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from xlbus.fitting.backtest import JUDGED_AT, PAPERS, WholeRoute, all_days, matched
from xlbus.fitting.records import read_records
from xlbus.fitting.street import Street
from xlbus.model.settings import TYPICAL_STREET
from xlbus.visits.account import Account

SHARED = Path(__file__).parents[2] / "shared"
RECORDS = "visits/*/stop_visits.csv", "lines/*/stop_visits.csv", "exports/*/*.csv"
MODELS = "The paper's assumptions", "Typical street values", "Fitted"


class Row(NamedTuple):
    line: str
    days: int
    capacity: int
    replayed: float
    street: Street
    ratios: list[float]  # foreseen over replayed, for each of MODELS

    def __str__(self) -> str:
        sd, group, variation = self.street
        cells = [self.line, self.days, self.capacity, f"{self.replayed:.1%}"]
        cells += [
            *(f"{ratio:.2f}" for ratio in self.ratios),
            f"{sd:.1f}, {group:.1f}, {variation:.0%}",
        ]
        return f"| {' | '.join(map(str, cells))} |"


def rows(export: Path, first: int = 0, apart: bool = False) -> Iterator[Row]:
    """Fit on every other day from the `first`: the directions together, as `fit` does, or apart."""
    services = read_records(export, [], {}, Account()).services
    days = all_days(services.values())
    if len(days) < 2 or any(service.share_missing > 0.5 for service in services.values()):
        return  # a sample has no whole day to replay
    fitted_on, checked_on = days[first::2], days[1 - first :: 2]
    shared = None if apart else matched(list(services.values()), fitted_on, {})
    for label, service in services.items():
        street = shared or matched([service], fitted_on, {})
        model, replay = WholeRoute(service, fitted_on), WholeRoute(service, checked_on).replay
        capacity = replay.capacity_for(JUDGED_AT)
        replayed, streets = replay.missed(capacity), (PAPERS, Street(**TYPICAL_STREET), street)
        ratios = [model.foreseen(each, [capacity])[0] / replayed for each in streets]
        name = f"{export.parent.name} {label if len(services) > 1 else ''}".strip()
        yield Row(name, len(days), capacity, replayed, street, ratios)


def scores(found: Sequence[Row]) -> list[str]:
    """For each model: the median ratio, and the lines within a factor of 1.5."""
    models = np.transpose([row.ratios for row in found])
    within = ((models >= 1 / 1.5) & (models <= 1.5)).sum(axis=1)
    pairs = zip(np.median(models, axis=1), within, strict=True)
    return [f"{median:.2f}; {lines} of {len(found)}" for median, lines in pairs]


def main(exports: Sequence[str | Path] = ()) -> None:
    paths = list(map(Path, exports)) or sorted(
        path for pattern in RECORDS for path in SHARED.glob(pattern) if "excerpt" not in path.name
    )
    found = [row for path in paths for row in rows(path)]
    if not found:
        print("The backtest is left out: there are no whole records in ../shared, or given.")
        return
    print(f"| Line | Days | Capacity | Replayed | {' | '.join(MODELS)} | Fitted values |")
    print("|---" * 8 + "|", *found, sep="\n")
    for title, each in {
        "Median; within 1.5": found,
        "With the days swapped": [row for path in paths for row in rows(path, first=1)],
        "Each direction fitted alone": [row for path in paths for row in rows(path, apart=True)],
    }.items():
        print(f"| **{title}** | | | | {' | '.join(scores(each))} | |")


if __name__ == "__main__":
    main(sys.argv[1:])
