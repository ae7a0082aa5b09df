"""The application, its workbooks and their sheets."""

import openpyxl
from openpyxl.utils import range_boundaries
from openpyxl.workbook.defined_name import DefinedName
from xlwings import base_classes

from tests.excel.standin.cells import ERRORS, Range
from tests.excel.standin.charts import Chart, Charts, Collection
from tests.excel.standin.vba import Helpers

_KNOWN_TO_XLWINGS = {code: text for text, code in ERRORS.items() if text != "#SPILL!"}


class Name(base_classes.Name):
    name = refers_to = None

    def __init__(self, name, refers_to):
        self.name, self.refers_to = name, refers_to


class Names(Collection, base_classes.Names):
    def __init__(self, book, sheets):
        self._book = book
        super().__init__(
            Name(f"'{sheet.name}'!{name}", f"={defined.attr_text}")
            for sheet in sheets
            for name, defined in sheet.api.defined_names.items()
        )

    def add(self, name, refers_to):
        tab, short = name.split("!")
        defined = DefinedName(short, attr_text=refers_to.removeprefix("="))
        self._book.sheets(tab.strip("'")).api.defined_names.add(defined)
        return Name(name, refers_to)


class Sheet(base_classes.Sheet):
    api = book = charts = None

    def __init__(self, book, worksheet):
        self.book, self.api, self.charts = book, worksheet, Charts()
        self.charts._items += [Chart(self.charts, "Chart 1") for _ in worksheet._charts]

    name = property(lambda self: self.api.title)
    names = property(lambda self: Names(self.book, [self]))
    visible = property(lambda self: {"visible": -1, "hidden": 0}.get(self.api.sheet_state, 2))
    used_range = property(lambda self: self.range(self.api.dimensions))

    def range(self, first, last=None):
        if isinstance(first, str):
            left, top, right, bottom = range_boundaries(first)
            top, bottom = top or 1, bottom or 1_048_576
            return Range(self, top, left, bottom - top + 1, right - left + 1)
        ends = first, first if last is None else last
        first, last = (Range(self, *e) if isinstance(e, tuple) else e for e in ends)
        end = last(*last.shape)
        rows, columns = end.row - first.row + 1, end.column - first.column + 1
        return Range(self, first.row, first.column, rows, columns)

    def _activate(self):
        if self.visible != -1:
            raise RuntimeError("Activate method of Worksheet class failed")
        self.book._active = self

    def _require_unprotected(self):
        if self.api.protection.sheet:
            raise RuntimeError("The cell or chart you're trying to change is on a protected sheet")


class Sheets(Collection, base_classes.Sheets):
    def __init__(self, book):
        self._book = book
        super().__init__(Sheet(book, worksheet) for worksheet in book.api)

    def add(self, before, after, name):
        position = self._items.index(after) + 1
        self._items.insert(position, Sheet(self._book, self._book.api.create_sheet(name, position)))
        return self._items[position]


class Book(base_classes.Book):
    api = app = name = sheets = None

    def __init__(self, app, workbook, name):
        self.app, self.api, self.name = app, workbook, name
        self.sheets = Sheets(self)
        self._active = self.sheets(1)

    names = property(lambda self: Names(self, self.sheets))
    fullname = property(lambda self: self.name)  # as Excel answers until it is saved

    def _activate(self):
        self.app.books.active = self


class Books(Collection, base_classes.Books):
    active = None


class App(base_classes.App):
    books = engine = None
    pid = 1
    calculation = "automatic"
    screen_updating = display_alerts = True

    def __init__(self, engine, folder):
        self.engine, self.books = engine, Books()
        self._helpers = Helpers(self, folder)
        self._statuses, self._alerts, self._answers = [False], [], []

    @property
    def status_bar(self):
        return self._statuses[-1]

    @status_bar.setter
    def status_bar(self, text):
        self._statuses.append(text)

    def alert(self, prompt, title, buttons, mode, callback):
        assert self.screen_updating, "the user would be asked in front of a frozen window"
        self._alerts.append(prompt)
        return "ok" if buttons == "ok" else self._answers.pop(0)

    def run(self, macro, args):
        assert all(type(each) in (str, int, float, bool) for each in args)
        assert macro == "'xlbus.xlam'!XlbusCall"
        helper, *arguments = args
        try:
            return getattr(self._helpers, helper)(*arguments)
        except RuntimeError as error:
            return f"Excel refused {helper}: {error} (1004)"

    def _open(self, source, name):
        self.books._items.append(Book(self, openpyxl.load_workbook(source), name))
        self.books._items[-1]._activate()
        return self.books.active


class Engine:
    name = "excel"
    type = "desktop"
    apps = None

    def __init__(self, folder):
        self.apps = [App(self, folder)]

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None else value

    @staticmethod
    def clean_value_data(data, datetime_builder, empty_as, number_builder, err_to_str):
        def clean(value):
            if type(value) is int and value in _KNOWN_TO_XLWINGS:
                return _KNOWN_TO_XLWINGS[value] if err_to_str else None
            return empty_as if value in ("", None) else value

        return [[clean(value) for value in row] for row in data]
