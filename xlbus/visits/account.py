"""What an import tells the planner: what it used, what it set aside, and what to doubt."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from xlbus.model.words import counted

_WEEKDAYS = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"
_TOPICS = (
    *("Columns", "Rows", "Directions", "Records", "Stations", "Off the route", "Set aside"),
    *("Missing", "Balance", "Mean day", "Patterns", "Settings"),
)


@dataclass(frozen=True)
class Account:
    """`notes` has a topic and a text for each thing said: of the whole, and of each direction."""

    notes: dict[str | None, list[tuple[str, str]]] = field(default_factory=lambda: {None: []})
    warnings: list[str] = field(default_factory=list)
    direction: str | None = None

    def of(self, direction: str | None) -> "Account":
        """The same account, for what is to be said of one direction."""
        return replace(self, direction=direction)

    def say(self, topic: str, text: str) -> None:
        notes = self.notes.setdefault(self.direction, [])
        notes.append((topic, text))
        notes.sort(key=lambda note: _TOPICS.index(note[0]))

    def set_aside(self, number: float, noun: str, why: str) -> None:
        if number:
            self.say("Set aside", f"{counted(number, noun)} {why}.")

    def warn(self, text: str) -> None:
        named = f"Direction {self.direction}: {text}" if self.direction else text
        if named not in self.warnings:
            self.warnings.append(named)

    def __str__(self) -> str:
        lines = []
        for direction, notes in self.notes.items():
            lines += [f"Direction {direction}"] if direction else []
            lines += [f"{'  ' * bool(direction)}{topic}: {text}" for topic, text in notes]
        return "\n".join(lines)


def day_text(day: date) -> str:
    return f"{_WEEKDAYS[day.weekday()]} {day.isoformat()}"


def dates_of(days: Iterable[int]) -> list[date]:
    """From days since 1970."""
    return [date(1970, 1, 1) + timedelta(int(day)) for day in days]


def days_text(days: Sequence[date]) -> str:
    """`5 days, Mon 2012-10-01 to Fri 2012-10-05`"""
    ends = dict.fromkeys([min(days), max(days)])
    return f"{counted(len(days), 'day')}, {' to '.join(map(day_text, ends))}"
