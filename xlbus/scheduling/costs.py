"""What a day of service costs, whichever method or planner made its timetable."""

from xlbus.model.settings import Settings


def day_cost(
    settings: Settings, buses: float, platform_hours: float, running_hours: float, km: float
) -> float | None:
    """None where no cost is set. Running is in service or empty, depot runs included."""
    priced = (
        (settings.cost_per_bus, buses),
        (settings.cost_per_platform_hour, platform_hours),
        (settings.cost_per_bus_hour, running_hours),
        (settings.cost_per_bus_km, km),
    )
    costs = [price * amount for price, amount in priced if price is not None]
    return float(sum(costs)) if costs else None
