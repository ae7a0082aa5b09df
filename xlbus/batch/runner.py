"""A batch from start to end. Only this process touches the disk."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, suppress
from pathlib import Path

import xlbus
from xlbus.batch.finding import find_routes
from xlbus.batch.folder import NETWORK, OutputFolder
from xlbus.batch.network import network_tab
from xlbus.batch.rows import Figures, Overrides, Row
from xlbus.batch.work import Planned, fingerprint, plan_route
from xlbus.batch.workers import Workers
from xlbus.inputs.files.sources import Source
from xlbus.inputs.tabs.settings import check_overrides
from xlbus.model.errors import XlbusError, require
from xlbus.xlsx.draw import draw

_NO_ROUTES = "Found no routes; expected workbooks (.xlsx or .xlsm), or folders of CSV files."
_DIED = "Its worker died each time it was tried. The machine may have too little memory for it."
_POLL_S = 0.5  # Windows holds Ctrl-C back during a wait


class Batch:
    """The routes of one batch. It locks the output folder until it is closed."""

    def __init__(
        self,
        inputs: Sequence[Path],
        output: Path,
        overrides: Overrides,
        warn: Callable[[str], None],
    ) -> None:
        check_overrides(overrides)  # or a slip would fail every route, and delete every result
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
        self.rows = [Row(path) for path in routes]
        self.network_file: str | None = None

    def close(self) -> None:
        self._folder.close()

    def run(self, start: Callable[[], Workers], finished: Callable[[Row], None]) -> None:
        """Plan what is missing or out of date. However it ends, the network workbook says so."""
        with suppress(XlbusError):
            self._folder.discard(NETWORK)  # or after a kill, it would describe the batch before
        try:
            for row in self.rows:
                self._look_up(row)
                if not row.is_waiting:
                    finished(row)
            if waiting := [row for row in self.rows if row.is_waiting]:
                for row in waiting:
                    self._folder.name(self._key(row))  # in order, whichever finishes first
                with closing(start()) as workers:
                    self._plan_all(waiting, workers, finished)
        finally:
            tab = network_tab(self.rows, self._overrides)
            self.network_file = self._folder.write(NETWORK, draw([tab]))

    def _plan_all(self, rows: list[Row], workers: Workers, finished: Callable[[Row], None]) -> None:
        # A route whose worker died may be blameless, so it has another try, with the place empty.
        for suspect in self._plan(rows, workers, finished):
            for row in self._plan([suspect], workers, finished):
                self._fail(row, _DIED)
                finished(row)

    def _plan(
        self, rows: list[Row], workers: Workers, finished: Callable[[Row], None]
    ) -> list[Row]:
        """Plan these routes, and give those whose workers died."""
        waiting, interrupted = deque(rows), []
        in_flight: dict[Future[Planned | str], tuple[Row, str]] = {}
        while waiting or in_flight:
            room = workers.room()
            while waiting and len(in_flight) < room:
                if source := self._read(row := waiting.popleft()):
                    job = xlbus.__version__, source, self._overrides
                    future = workers.executor.submit(plan_route, *job)
                    in_flight[future] = row, fingerprint(source, self._overrides)
                else:
                    finished(row)
            for future in wait(in_flight, _POLL_S, FIRST_COMPLETED).done:
                row, made_from = in_flight.pop(future)
                try:
                    result = future.result()
                except workers.died:
                    interrupted.append(row)
                except XlbusError:
                    raise
                except Exception as error:
                    workers.room()  # which says so, if it is the scheduler that was lost
                    raise XlbusError(f"A worker could not take {row.path}: {error!r}") from error
                else:
                    self._keep(row, result, made_from)
                    finished(row)
        return interrupted

    def _look_up(self, row: Row) -> None:
        source = self._read(row)
        record = source and self._folder.current(
            self._key(row), fingerprint(source, self._overrides)
        )
        if record:
            row.figures, row.file, row.was_current = Figures(*record.figures), record.file, True

    def _read(self, row: Row) -> Source | None:
        try:
            return Source.at(row.path)
        except XlbusError as error:
            self._fail(row, str(error))
            return None

    def _keep(self, row: Row, result: Planned | str, made_from: str) -> None:
        if isinstance(result, str):
            self._fail(row, result)
            return
        try:
            row.file = self._folder.write(
                self._key(row), result.workbook, made_from, list(result.figures)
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

    def _key(self, row: Row) -> str:
        return self._folder.key(row.path)
