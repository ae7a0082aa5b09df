"""A route in from a GTFS feed, and a plan out to one."""

from typing import Any


def __getattr__(name: str) -> Any:
    """`import_route` loads a table library, which an export has no use for."""
    if name != "import_route":
        raise AttributeError(name)
    from xlbus.gtfs.importing import import_route

    return import_route
