"""What the procedures of vba_shim/Helpers.bas do to a workbook, under their own names."""
# ruff: noqa: N802

from pathlib import Path

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break, RowBreak

from tests.excel.standin.charts import ChartSeries


class Helpers:
    def __init__(self, app, folder):
        self._app, self._folder = app, folder

    def SetTrait(self, book, sheet, areas, trait, value):
        assert len(areas) <= 255, "Method 'Range' of object '_Worksheet' failed"
        for area in areas.split(","):
            self._sheet(book, sheet).range(area)._set_trait(trait, value)

    def ErrorCells(self, book, sheet, cells):
        rows = self._sheet(book, sheet).range(cells)._rows()
        return "".join(
            f"{r},{c} "
            for r, row in enumerate(rows, start=1)
            for c, cell in enumerate(row, start=1)
            if cell.data_type == "e"
        )

    def IsProtected(self, book, sheet):
        return self._sheet(book, sheet).api.protection.sheet

    def CanAddSheets(self, book):
        security = self._app.books(book).api.security
        return not (security and security.lockStructure)

    def LiftFilter(self, book, sheet):
        self._sheet(book, sheet).api.auto_filter.filterColumn = []

    def ClearSheet(self, book, sheet):
        self._sheet(book, sheet)._require_unprotected()
        worksheet = self._sheet(book, sheet).api
        worksheet.merged_cells.ranges.clear()
        worksheet.row_dimensions.clear()
        worksheet._cells.clear()

    def ShowCell(self, book, sheet, cell):
        self._sheet(book, sheet)._activate()
        self._sheet(book, sheet)._selected = cell

    def SetWindow(self, book, sheet, rows, columns):
        self._sheet(book, sheet)._activate()
        self._sheet(book, sheet).api.sheet_view.showGridLines = False
        self._sheet(book, sheet).api.freeze_panes = f"{get_column_letter(columns + 1)}{rows + 1}"

    def DropSeries(self, book, sheet, chart):
        self._sheet(book, sheet).charts(chart).series._items.clear()

    def AddSeries(self, book, sheet, chart, label, xs, ys):
        series = ChartSeries(label=label, xs=xs, ys=ys)
        self._sheet(book, sheet).charts(chart).series._items.append(series)

    def SetLine(self, book, sheet, chart, position, points, dashed):
        self._sheet(book, sheet).charts(chart).series(position).set(points=points, dashed=dashed)

    def KeepCategories(self, book, sheet, chart):
        assert "scatter" not in self._sheet(book, sheet).charts(chart).chart_type

    def SetPages(self, book, sheet, printed, header, side, landscape, wide, tall, breaks, across):
        worksheet = self._sheet(book, sheet).api
        worksheet.print_area, worksheet.print_title_rows = printed or None, header or None
        worksheet.print_title_cols = side or None
        worksheet.page_setup.orientation = "landscape" if landscape else "portrait"
        worksheet.page_setup.fitToWidth, worksheet.page_setup.fitToHeight = wide, tall
        worksheet.page_setup.pageOrder = "overThenDown" if across else None
        worksheet.row_breaks = RowBreak(brk=[Break(int(row) - 1) for row in breaks.split()])

    def AskText(self, question, suggestion):
        self._app._alerts.append(question)
        return self._app._answers.pop(0)

    def AskFile(self):
        return self._app._answers.pop(0)

    def TemplatePath(self):
        return str(Path(self._folder, "xlbus.xlsx"))

    def OpenTemplate(self):
        self._app._open(self.TemplatePath(), f"xlbus{len(self._app.books) + 1}")

    def _sheet(self, book, sheet):
        return self._app.books(book).sheets(sheet)
