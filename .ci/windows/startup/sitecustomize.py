"""Runs as each Python starts under Wine: logs what it starts, and gives a click an Excel."""

import atexit
import json
import os
import sys
from pathlib import Path

FOLDER = Path(os.environ["USERPROFILE"])


def log_programs(event, arguments):
    if event == "subprocess.Popen":
        with (FOLDER / "started.txt").open("a", encoding="utf-8") as log:
            print(arguments[1], file=log)


def stand_in_for_excel():
    """Open clicked.xlsx in the stand-in. At exit, save its active workbook and its messages."""
    import xlwings as xw

    from tests.excel.standin.books import Book, Engine

    engine = Engine(FOLDER)
    xw.engines.engines_by_name["excel"] = xw.engines.active = xw.Engine(impl=engine)
    [excel] = engine.apps
    book = excel._open(FOLDER / "clicked.xlsx", "clicked.xlsx")
    excel.books._items.append(Book(excel, book.api, "xlbus.xlam"))
    excel._answers += json.loads((FOLDER / "answers.json").read_text())
    xw._xlwindows.App = lambda xl: {4242: excel}[xl]

    @atexit.register
    def save():
        excel.books.active.api.save(FOLDER / "clicked.xlsx")
        (FOLDER / "said.json").write_text(json.dumps(excel._alerts))


sys.addaudithook(log_programs)
if "--from_xl=1" in sys.argv:
    stand_in_for_excel()
