"""From what the planner calls a route to its rows of trips.txt on one day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from xlbus.gtfs.feed import Feed, Row
from xlbus.gtfs.services import day_text, other_days, read_services
from xlbus.model.errors import InputError, require
from xlbus.model.words import listed
from xlbus.visits.account import Account

_ROUTES_SHOWN = 30
_NO_ROUTE = "Give the route's id or its public number."


@dataclass(frozen=True)
class FeedRoute:
    id: str
    number: str
    title: str

    @property
    def name(self) -> str:
        return " ".join(dict.fromkeys(filter(None, (self.number, self.title)))) or self.id

    def is_called(self, text: str) -> bool:
        return text.casefold() in (self.number.casefold(), self.title.casefold())

    def __str__(self) -> str:
        return f"{self.id} ({self.name})"


def find_routes(
    feed: Feed, wanted: Sequence[str], day: date, account: Account
) -> tuple[FeedRoute, list[Row]]:
    """Several routes as one, as where each direction has an id of its own."""
    require(wanted, _NO_ROUTE)
    ids = {row["route_id"] for row in feed.rows("routes.txt", "route_id")}
    if ids >= set(listed_ids := [part.strip() for part in ",".join(wanted).split(",")]):
        wanted = listed_ids  # the ribbon takes them as 2A,2B
    found = dict(_find_route(feed, each, day, account) for each in wanted)
    if len(found) == 1:
        return found.popitem()
    numbers = "/".join(dict.fromkeys(route.number or route.name for route in found))
    joined = FeedRoute(" and ".join(route.id for route in found), numbers, "")
    return joined, [row for rows in found.values() for row in rows]


def _find_route(
    feed: Feed, wanted: str, day: date, account: Account
) -> tuple[FeedRoute, list[Row]]:
    """The route with this id, number or name, and its rows of trips.txt that run on the day.

    A number that several routes share will do if only one of them runs that day.
    """
    routes = {route.id: route for route in _candidates(feed, wanted.strip(), account)}
    trips = list(feed.rows("trips.txt", "route_id", "service_id", "trip_id", among=routes))
    services = read_services(feed, {trip["service_id"] for trip in trips})
    trips = [trip for trip in trips if services[trip["service_id"]].runs(day)]
    running = [routes[key] for key in dict.fromkeys(trip["route_id"] for trip in trips)]
    if not running:
        offer = other_days(services.values(), day)
        raise InputError(f"Route {wanted} has no service on {day_text(day)}. {offer}")
    require(
        len(running) == 1,
        f"Several routes called {wanted} run on {day}. Give the id of one: {_list(running)}."
        f" To take them as one route, give {' '.join(f'--route {r.id}' for r in running)}"
        " --direction both.",
    )
    if len(routes) > 1:
        account.warn(
            f"Of the {len(routes)} routes called {wanted}, took the one that runs on {day}:"
            f" {running[0]}."
        )
    return running[0], trips


def _candidates(feed: Feed, wanted: str, account: Account) -> list[FeedRoute]:
    require(wanted, _NO_ROUTE)
    routes = {
        row["route_id"]: FeedRoute(
            row["route_id"], row.words("route_short_name"), row.words("route_long_name")
        )
        for row in feed.rows("routes.txt", "route_id")
    }
    require(routes, "routes.txt lists no routes.")
    called = [route for route in routes.values() if route.is_called(wanted) and route.id != wanted]
    if wanted in routes:
        if called:
            account.warn(
                f"Took the route whose id is {routes[wanted]}. For another that is called"
                f" {wanted}, give its id: {_list(called)}."
            )
        return [routes[wanted]]
    if not called:
        alike_first = sorted(routes.values(), key=lambda r: wanted.lower() not in str(r).lower())
        raise InputError(f"The feed has no route {wanted!r}. It has: {_list(alike_first)}.")
    return called


def _list(routes: Sequence[FeedRoute]) -> str:
    return listed([str(route) for route in routes], _ROUTES_SHOWN)
