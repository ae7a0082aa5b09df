"""The three usual kinds of day, under their usual names."""

from typing import NamedTuple


class DayType(NamedTuple):
    name: str
    days_a_year: int  # six public holidays run Sunday's service
    weekdays: tuple[int, ...]  # Monday is 0
    synonyms: tuple[str, ...]


WEEKDAY = DayType(
    "Weekday",
    255,
    (0, 1, 2, 3, 4),
    ("weekdays", "mon-fri", "workday", "laborable", "laboral", "hábil", "habil", "día hábil"),
)
SATURDAY = DayType("Saturday", 52, (5,), ("saturdays", "sat", "sábado", "sabado", "sábados"))
SUNDAY = DayType("Sunday", 58, (6,), ("sundays", "sun", "domingo", "domingos"))


def usual_day_type(name: str | None) -> DayType | None:
    """The day type that a name means: a weekday for no name, and None for the planner's own."""
    wanted = (name or WEEKDAY.name).strip().casefold()
    for day_type in WEEKDAY, SATURDAY, SUNDAY:
        if wanted in (day_type.name.casefold(), *day_type.synonyms):
            return day_type
    return None
