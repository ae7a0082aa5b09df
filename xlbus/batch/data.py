"""A batch as JSON."""

import json
from collections.abc import Sequence
from typing import Any

from xlbus.batch.rows import Row, planned_year, todays_year


def as_json(rows: Sequence[Row]) -> dict[str, Any]:
    """The totals are of the routes that were planned."""
    routes = [row.figures for row in rows if row.figures]
    today = todays_year(routes)
    return {
        "routes": list(map(_route, rows)),
        "total": planned_year(routes)._asdict() if routes else None,
        "today": today._asdict() if today else None,
    }


def _route(row: Row) -> dict[str, Any]:
    figures = row.figures
    return {
        "input": str(row.path),
        "day_type": figures.day_type if figures else None,
        "days_a_year": figures.days_a_year if figures else None,
        "status": row.status,
        **(json.loads(figures.json) if figures else {"error": row.failure}),
    }
