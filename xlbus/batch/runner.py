"""A batch from start to end. Only this process touches the disk."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from xlbus.batch.board import board_tab
from xlbus.batch.dispatch import Dispatcher, Job
from xlbus.batch.finding import find_routes
from xlbus.batch.folder import NETWORK, OutputFolder
from xlbus.batch.network import headline, network_tab
from xlbus.batch.rows import RESULTS, Figures, Overrides, Report, Row, Step
from xlbus.batch.verdict import verdict
from xlbus.batch.work import Planned, fingerprint, plan_route
from xlbus.batch.workers import Workers
from xlbus.inputs.files.sources import Source
from xlbus.inputs.tabs.settings import asks_for_plan, check_overrides
from xlbus.model.errors import XlbusError, require
from xlbus.network.budget import Asked
from xlbus.report.layout import Tab
from xlbus.xlsx.draw import draw

if TYPE_CHECKING:
    from xlbus.network.sharing import Shared

_NO_ROUTES = "Found no routes; expected workbooks (.xlsx or .xlsm), or folders of CSV files."
_NOT_SHARED = (
    "The budget was not shared, since the other routes would have taken the part of any that"
    " failed. Mend it, or leave it out and lower the budget."
)


class Batch:
    """The routes of one batch, and any budget. It locks the output folder until it is closed."""

    def __init__(
        self,
        inputs: Sequence[Path],
        output: Path,
        overrides: Overrides,
        warn: Callable[[str], None],
        budget: Asked | None = None,
    ) -> None:
        check_overrides(overrides)  # or a slip would fail every route, and delete every result
        require(
            not (budget and asks_for_plan(overrides)),
            "A shared budget decides each route's trips, so it takes no method and no trips.",
        )
        routes = find_routes(inputs, output, warn)
        require(routes, _NO_ROUTES)
        self._overrides, self._folder = overrides, OutputFolder(output, warn)
        found, routes = routes, self._folder.without_results(routes)
        for path in sorted(set(inputs).intersection(found).difference(routes)):
            warn(f"Skipped {path}, which an earlier batch wrote to {output}. Give another folder.")
        if not routes:
            self.close()
        require(routes, _NO_ROUTES)
        self._folder.expect(routes)
        self._folder.name(NETWORK)
        self.rows, self._budget = [Row(path) for path in routes], budget
        self.network_file: str | None = None
        self.shared: Shared | None = None
        self.notice: str | None = None  # why a budget was not shared

    def close(self) -> None:
        self._folder.close()

    @property
    def is_whole(self) -> bool:
        return all(row.figures for row in self.rows)

    @property
    def summary(self) -> str:
        """The headline, and what became of any budget."""
        routes = [row.figures for row in self.rows if row.figures]
        outcome = verdict(routes, self.shared) if self.shared and self.is_whole else self.notice
        return "\n".join(filter(None, [headline(self.rows), outcome]))

    def run(self, start: Callable[[], Workers], report: Report) -> None:
        """Plan what is missing or out of date. Once a result is touched, the workbook says so."""
        for row in self.rows:
            try:
                row.source = Source.at(row.path)
            except XlbusError as error:
                row.failure = str(error)
        with closing(Dispatcher(start, self._overrides)) as dispatcher:
            jobs = self._jobs(dispatcher, report)
            with suppress(XlbusError):
                self._folder.discard(NETWORK)  # or after a kill, it would describe the batch before
            try:
                for done, row in enumerate(self._finished(jobs, dispatcher), start=1):
                    report(Step(RESULTS, done, len(self.rows), row))
            finally:
                listed = [[row.path.name, row.status, row.file] for row in self.rows]
                self.network_file = self._folder.write(NETWORK, draw(self._tabs()), figures=listed)

    def _jobs(self, dispatcher: Dispatcher, report: Report) -> list[Job]:
        """Those that give the routes' workbooks."""
        if not self._budget:
            return [Job(row, plan_route) for row in self.rows if row.is_waiting]
        from xlbus.batch.budgeting import Budgeting
        from xlbus.batch.frontier_work import draw_choice

        self.shared = Budgeting(self.rows, self._folder, dispatcher, report).share(self._budget)
        if not self.shared:
            self.notice = _NOT_SHARED
            return []
        chosen = zip(self.rows, self.shared.choice, strict=True)
        return [Job(row, draw_choice, (option,)) for row, option in chosen]

    def _finished(self, jobs: Sequence[Job], dispatcher: Dispatcher) -> Iterator[Row]:
        for row in self.rows:
            if row.failure:
                self._fail(row, row.failure)
                yield row
        for job in jobs:
            if record := self._folder.current(self._key(job.row), self._made_from(job)):
                job.row.figures, job.row.file = Figures(*record.figures), record.file
                job.row.was_current = True
                yield job.row
        waiting = [job for job in jobs if job.row.is_waiting]
        for job in waiting:
            self._folder.name(self._key(job.row))  # in order, whichever finishes first
        for job, result in dispatcher.results(waiting):
            self._keep(job, result)
            yield job.row

    def _tabs(self) -> list[Tab]:
        """With a budget, the board's page comes first. It never shows a part as the whole."""
        network = network_tab(self.rows, self._overrides, self.notice)
        routes = [row.figures for row in self.rows if row.figures]
        if not self.is_whole or not (self.shared or any(each.today for each in routes)):
            return [network]
        board = board_tab(routes, self.shared, self._overrides)
        return [board, network] if self.shared else [network, board]

    def _keep(self, job: Job, result: Planned | str) -> None:
        row = job.row
        if isinstance(result, str):
            self._fail(row, result)
            return
        try:
            row.file = self._folder.write(
                self._key(row), result.workbook, self._made_from(job), list(result.figures)
            )
            row.figures = result.figures
        except XlbusError as error:
            # What could not be replaced is open or protected, and is not for us to delete.
            row.failure = f"{error} If that file exists, it is out of date."

    def _fail(self, row: Row, cause: str) -> None:
        row.failure = cause
        try:
            self._folder.discard(self._key(row))
        except XlbusError as error:
            row.failure += f"\n{error}"

    def _made_from(self, job: Job) -> str:
        return fingerprint(job.row.source, self._overrides, *job.arguments)

    def _key(self, row: Row) -> str:
        return self._folder.key(row.path)
