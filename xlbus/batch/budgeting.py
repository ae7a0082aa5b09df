"""Shares a budget among a batch's routes. The workers plan, and the folder keeps what they find."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from xlbus.batch import frontier_work
from xlbus.batch.dispatch import Dispatcher, Job
from xlbus.batch.folder import OutputFolder
from xlbus.batch.frontier_work import Survey
from xlbus.batch.rows import Report, Row, Step
from xlbus.batch.work import fingerprint
from xlbus.model.errors import InputError, Problem
from xlbus.network.budget import Asked
from xlbus.network.choice import Frontier, Option
from xlbus.network.sharing import Planners, Shared, share
from xlbus.network.year import Year

_NO_TIMETABLE = (
    "found no trips on the Timetable tab, and the budget is a share of today's; expected today's"
    " departures there, or a budget in numbers."
)
_NO_COSTS = (
    "found no costs, and the budget is of money; expected Cost per platform hour, Cost per bus,"
    " Cost per bus-hour or Cost per bus-km on Settings."
)


class _RouteFailedError(Exception):
    pass


class Budgeting:
    """Every task is a function of its route and its arguments alone, and is done only once.

    So the choice does not depend on the workers, on a stop, or on the budgets tried before.
    """

    def __init__(
        self, rows: Sequence[Row], folder: OutputFolder, dispatcher: Dispatcher, report: Report
    ) -> None:
        self._rows, self._folder = rows, folder
        self._dispatcher, self._report = dispatcher, report

    def share(self, asked: Asked) -> Shared | None:
        """None if a route fails, which its row then tells of."""
        every = dict.fromkeys(range(len(self._rows)), ())
        try:
            found = self._done("Inputs", frontier_work.survey, every)
            surveys = [Survey.from_plain(found[place]) for place in every]
            if problems := list(self._problems(surveys, asked)):
                raise InputError(problems)
            routes, todays = [each.route for each in surveys], [each.today for each in surveys]
            today = Year.of(routes, [day for day in todays if day]) if all(todays) else None
            budget = asked.in_figures(today)
            options = self._options("Frontiers", frontier_work.frontier, every)
            frontiers = [Frontier(route, options[place]) for place, route in enumerate(routes)]
            planners = Planners(
                partial(self._options, "Plans near the choice", frontier_work.around),
                partial(self._options, "Spending the rest", frontier_work.within),
                partial(self._options, "Plans under the target", frontier_work.under),
            )
            return share(frontiers, budget, planners)
        except _RouteFailedError:
            return None

    def _problems(self, surveys: Sequence[Survey], asked: Asked) -> Iterator[Problem]:
        inputs = defaultdict(list)
        for row, (route, has_costs, today) in zip(self._rows, surveys, strict=True):
            place = str(row.path)
            inputs[route.key].append((place, route))
            if asked.needs_today and not today:
                yield Problem(_NO_TIMETABLE, place)
            if asked.cost and not has_costs:
                yield Problem(_NO_COSTS, place)
            if not route.days_a_year:
                cause = f'found the Day type "{route.day_type}", but no Days a year; expected both.'
                yield Problem(cause, place)
        for (first, route), *others in inputs.values():
            for place, _ in others:
                yield Problem(
                    f'found "{route.route}" on the day type {route.day_type}, as in {first};'
                    " expected each route and day type once. Set Route name or Day type.",
                    place,
                )

    def _options(
        self, stage: str, task: Callable[..., Any], arguments: Mapping[int, Sequence[Any]]
    ) -> dict[int, list[Option]]:
        found = self._done(stage, task, arguments)
        return {place: list(map(Option.from_plain, each)) for place, each in found.items()}

    def _done(
        self, stage: str, task: Callable[..., Any], arguments: Mapping[int, Sequence[Any]]
    ) -> dict[int, Any]:
        """The task's answer for some of the routes, by their places, as JSON gives it back."""
        ledger = self._folder.ledger
        jobs = {place: Job(self._rows[place], task, tuple(arguments[place])) for place in arguments}
        jobs = {place: job for place, job in jobs.items() if job.row.is_waiting}
        texts = {job.row.path: ledger.answer(*self._filed_as(job)) for job in jobs.values()}
        waiting = [job for job in jobs.values() if texts[job.row.path] is None]
        results = self._dispatcher.results(waiting)
        for done, (job, result) in enumerate(results, start=len(jobs) - len(waiting) + 1):
            if isinstance(result, str):
                job.row.failure = result
            else:
                texts[job.row.path] = text = json.dumps(result)
                ledger.keep_answer(self._folder.key(job.row.path), *self._filed_as(job), text)
            self._report(Step(stage, done, len(jobs), job.row))
        if any(row.failure for row in self._rows):
            raise _RouteFailedError
        return {place: json.loads(texts[job.row.path] or "") for place, job in jobs.items()}

    def _filed_as(self, job: Job) -> tuple[str, str]:
        """What the route is made from, and what was asked of it."""
        made_from = fingerprint(job.row.source, self._dispatcher.overrides)
        return made_from, json.dumps([job.task.__name__, job.arguments])
