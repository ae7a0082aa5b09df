"""A schedule's figures and what they rest on, for the tabs, the terminal and JSON alike."""

from typing import Any, NamedTuple

from xlbus.report import theme
from xlbus.report.terminal import aligned
from xlbus.scheduling.rules import BY_ROUTE, NEW, TODAY
from xlbus.scheduling.schedule import Schedule
from xlbus.scheduling.service import Service

_IN_TEXT = {theme.COUNT: ",.0f", theme.TENTHS: ",.1f", theme.MONEY: ",.2f"}
_BLOCKS = {
    NEW: "Blocks have the fewest buses, then the fewest platform hours, and may change routes.",
    BY_ROUTE: "Blocks have the fewest buses, then the fewest platform hours, route by route.",
    TODAY: "Blocks are today's. Their buses are the most blocks that are out at once.",
}


class Figure(NamedTuple):
    label: str
    today: float | None
    plan: float
    number_format: str
    meaning: str

    @property
    def change(self) -> float | None:
        """Between the figures as they are shown."""
        return None if self.today is None else round(self.plan, 1) - round(self.today, 1)


def figures(schedule: Schedule) -> list[Figure]:
    def of_blocks(label: str, key: str, number_format: str, meaning: str) -> Figure:
        today, plan = getattr(schedule.today, key, None), getattr(schedule.blocks, key)
        return Figure(label, today, plan, number_format, meaning)

    def of_plan(label: str, value: float, number_format: str, meaning: str) -> Figure:
        return Figure(label, None, value, number_format, meaning)

    worked = sum(duty.work_min for duty in schedule.drivers) / 60
    bound = "Proven: no duties on these blocks can be paid less."
    rows = [
        of_blocks("Buses", "fleet", theme.COUNT, "Today's are the most blocks out at once."),
        of_blocks("Platform hours", "platform_hours", theme.TENTHS, "From pull-out to pull-in."),
        of_blocks("Empty hours", "empty_hours", theme.TENTHS, "Deadhead, with depot runs."),
        of_plan("Duties", schedule.duties, theme.COUNT, "Drivers, with none off or spare."),
        of_plan("Hours worked", worked, theme.TENTHS, "With signing on, travel and paid rests."),
        of_plan("Paid hours", schedule.paid_hours, theme.TENTHS, "With guarantees and overtime."),
        of_plan("Least paid hours", schedule.least_paid_hours, theme.TENTHS, bound),
    ]
    if schedule.cost is not None:
        rows.append(of_plan("Cost a day", schedule.cost, theme.MONEY, "Buses and paid hours."))
    return rows


def verdict(schedule: Schedule) -> str:
    totals = (
        f"Trips: {len(schedule.service.trips):,}. Buses: {schedule.fleet:,}. Duties:"
        f" {schedule.duties:,}, paid {schedule.paid_hours:,.1f} hours."
    )
    if schedule.gap < 1e-9:
        return f"{totals} No duties on these blocks can be paid less."
    return f"{totals} That is at most {max(schedule.gap, 0.001):.1%} above the least possible."


def bus_assumptions(service: Service) -> str:
    rules, depot = service.rules, service.places[service.depot].name
    sentences = [
        _BLOCKS[rules.blocks],
        f"The depot is at {depot}." if rules.depot else f"The depot is assumed to be at {depot}.",
        f"A bus has a layover of {rules.layover_min:g} min, unless it runs through today, and goes"
        f" to the depot if it can stay {rules.least_depot_stay_min:g} min.",
    ]
    if service.empty_runs:
        sentences.append("Empty runs take the minutes given for them.")
    if any(place.lat is not None for place in service.places):
        sentences.append(
            f"An empty run with no minutes given is at {rules.empty_speed_kmh:g} km/h, as the crow"
            " flies."
        )
    if any(place.lat is None for place in service.places):
        sentences.append("With no minutes and no position, it goes by way of other places.")
    if all(trip.vehicle_type is None for trip in service.trips):
        sentences.append("Any bus may run any trip.")
    return " ".join(sentences)


def driver_assumptions(service: Service) -> str:
    rules = service.rules
    return (
        f"Drivers sign on {rules.sign_on_min:g} min early at the depot, at"
        f" {service.places[service.depot].name}, and travel in the times of empty runs. Limits:"
        f" pieces, {rules.most_pieces}; work, {rules.longest_work_min:g} min; spread,"
        f" {rules.longest_spread_min:g} min; and {rules.longest_stretch_min:g} min without a break"
        f" of {rules.shortest_break_min:g}. A rest of over {rules.longest_paid_break_min:g} min is"
        f" unpaid. Pay is at least {rules.guaranteed_pay_min:g} min, and"
        f" {rules.overtime_rate:g} times any work beyond that."
    )


def as_text(schedule: Schedule) -> str:
    rows = [["", "Today", "Plan", "Change"]]
    for each in figures(schedule):
        form = _IN_TEXT[each.number_format]
        cells = (each.today, form), (each.plan, form), (each.change, f"+z{form}")
        rows.append([each.label, *("" if v is None else format(v, f) for v, f in cells)])
    table = aligned(rows if schedule.today else [row[::2] for row in rows[1:]])
    service = schedule.service
    parts = [service.name, verdict(schedule)], table, [bus_assumptions(service)]
    return "\n\n".join("\n".join(map(str.rstrip, part)) for part in parts)


def as_json(schedule: Schedule) -> dict[str, Any]:
    today = schedule.today
    return {
        "fleet": schedule.fleet,
        "platform_hours": schedule.platform_hours,
        "empty_hours": schedule.empty_hours,
        "duties": schedule.duties,
        "paid_hours": schedule.paid_hours,
        "least_paid_hours": schedule.least_paid_hours,
        "cost": schedule.cost,
        "trips": [each._asdict() for each in schedule.trips],
        "today": today and {"fleet": today.fleet, "platform_hours": today.platform_hours},
        "warnings": schedule.warnings,
    }
