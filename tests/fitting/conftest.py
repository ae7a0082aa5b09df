import pytest

from tests.fitting.street import Street, written
from xlbus.fitting.mean_day import mean_day
from xlbus.fitting.records import read_records
from xlbus.inputs.layout.selection import parse_selection
from xlbus.visits.account import Account


class Read:
    """An export as far as its mean days, which needs no simulation."""

    def __init__(self, path, where=None, **columns):
        account = Account()
        self.records = read_records(path, parse_selection(where), columns, account)
        self.notes = str(account)
        self.warnings = "\n".join(account.warnings)
        self.days = {label: mean_day(each) for label, each in self.records.services.items()}
        self.day = next(iter(self.days.values()))
        self.runs = next(iter(self.records.services.values())).runs
        self.stations = next(iter(self.records.routes.values())).names
        self.riders = self.day.boardings.riders.sum()


@pytest.fixture
def read(tmp_path):
    """Reads rows, by way of a CSV file, or a path."""

    def read(rows, where=None, **columns):
        path = written(tmp_path / "visits.csv", rows) if isinstance(rows, list) else rows
        return Read(path, where, **columns)

    return read


@pytest.fixture(scope="session")
def week():
    """Five days of 16 trips at 4 stations. Don't change it."""
    return Street(stations=4, headway=24, rate=0.4).visits()


@pytest.fixture
def few_days(monkeypatch):
    """For tests of anything but the match itself."""
    monkeypatch.setattr("xlbus.fitting.backtest._MOST_DAYS", 4)
