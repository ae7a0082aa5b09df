"""What a network's plan comes to, in sentences for the board's page and the terminal."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from xlbus.batch.rows import Figures, planned_year, todays_year
from xlbus.model.words import listed
from xlbus.network.budget import Budget
from xlbus.network.year import Day, Year, weights

if TYPE_CHECKING:
    from xlbus.network.sharing import Shared

_NOTICEABLE_MIN = 0.05
_NAMES_SHOWN = 5
_GAINS = (
    -1,
    "The mean wait falls on routes that carry {share} of riders: {names}.",
    "No route's mean wait falls noticeably.",
)
_LOSSES = (
    1,
    "The mean wait rises on routes that carry {share} of riders: {names}.",
    "No route's mean wait rises noticeably.",
)


def verdict(routes: Sequence[Figures], shared: "Shared | None") -> str:
    """The plan beside today, and then all that must be known before quoting it."""
    sentences = [f"The plan takes {_in_brief(planned_year(routes))}."]
    if today := todays_year(routes):
        sentences.append(f"Today's timetables take {_in_brief(today)}.")
    if shared and shared.needed:
        sentences.append(
            f"The budget of {shared.budget} is too small for every route to meet its service level:"
            f" that takes {shared.needed}. This plan leaves the fewest riders behind."
        )
    if missing := [_name(each, routes) for each in routes if not each.target_met]:
        sentences.append(f"These miss their service level: {listed(missing, _NAMES_SHOWN)}.")
    else:
        sentences.append("Every route meets its service level.")
    if doubtful := [_name(each, routes) for each in routes if each.has_poor_fit]:
        names = listed(doubtful, _NAMES_SHOWN)
        sentences.append(f"The fit was poor, so the share left behind is in doubt, for: {names}.")
    return "\n".join(sentences)


def wait_change(today: Day | None, plan: Day) -> float | None:
    """Between the waits as they are printed."""
    if not today or today.wait_min is None or plan.wait_min is None:
        return None
    return round(round(plan.wait_min, 2) - round(today.wait_min, 2), 2)


def gains_and_losses(routes: Sequence[Figures]) -> list[str]:
    """The routes whose mean wait falls or rises, and their share of the year's riders."""
    if not any(each.today for each in routes):
        return []
    days = weights([each.route_day for each in routes])
    riders = [count * each.riders for count, each in zip(days, routes, strict=True)]
    changes = [wait_change(each.today, each.day) or 0 for each in routes]
    sentences = []
    for sign, some, none in _GAINS, _LOSSES:
        places = [place for place, change in enumerate(changes) if sign * change >= _NOTICEABLE_MIN]
        places.sort(key=lambda place: -abs(changes[place]))
        names = [f"{_name(routes[at], routes)} ({changes[at]:+.2f} min)" for at in places]
        if places:
            share = f"{sum(riders[place] for place in places) / sum(riders):.0%}"
            sentences.append(some.format(share=share, names=listed(names, _NAMES_SHOWN)))
        else:
            sentences.append(none)
    return sentences


def _in_brief(year: Year) -> str:
    spent = str(Budget(*year[:3]))
    return (
        spent if year.wait_min is None else f"{spent}, for a mean wait of {year.wait_min:.2f} min"
    )


def _name(route: Figures, routes: Sequence[Figures]) -> str:
    is_alike = all(each.route_day.day_key == route.route_day.day_key for each in routes)
    return route.route if is_alike else f"{route.route}, {route.day_type}"
