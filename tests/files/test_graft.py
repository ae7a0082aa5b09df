"""What happens to a workbook's tabs, from one run to the next."""

import shutil
import subprocess

import pytest
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.workbook.protection import WorkbookProtection
from openpyxl.worksheet.table import Table

from tests.files.support import (
    assert_sound,
    audit,
    edited,
    find,
    loaded,
    own_workbook,
    parts,
    result_tab,
    result_tabs,
    saved,
)
from tests.support import shared
from xlbus.files import new_workbook
from xlbus.model.errors import InputError
from xlbus.report.layout import Block, Style, Tab
from xlbus.xlsx.graft import graft

RESULTS = ["Summary", "Stations", "Trade-off"]
LISTINGS = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}


def after_a_run():
    return loaded(graft(own_workbook(), result_tabs()))


def selected(book):
    return [sheet.title for sheet in book if sheet.sheet_view.tabSelected]


def looks(sheet):
    return [
        (cell.value, cell.number_format, repr((cell.font, cell.fill, cell.border, cell.alignment)))
        for row in sheet.iter_rows(max_row=6, max_col=4)
        for cell in row
    ]


@pytest.mark.filterwarnings("ignore::UserWarning")  # openpyxl, of what it cannot read
@pytest.mark.parametrize("name", ["textbox05", "loadExample", "Cf_examples"])
def test_a_workbook_saved_by_excel_keeps_all_its_parts(name, tmp_path):
    original = shared(f"published/excel/{name}.xlsx").read_bytes()
    once = graft(original, result_tabs(figure=7))
    twice = graft(once, result_tabs())
    after = parts(twice)
    assert {part for part, data in parts(original).items() if after[part] != data} == LISTINGS
    assert twice == graft(original, result_tabs())
    assert_sound(twice)
    assert audit(twice, tmp_path) == []
    before, book = loaded(original), loaded(twice)
    assert book.sheetnames == before.sheetnames + RESULTS
    assert all(looks(book[sheet.title]) == looks(sheet) for sheet in before)
    assert selected(book) == selected(before) == [book.active.title]


def test_results_keep_their_formats_among_the_planners():
    book = loaded(own_workbook())
    book["Mine"]["A1"].font, book["Mine"]["A1"].number_format = Font(italic=True), '0 "km"'
    book = loaded(graft(saved(book), result_tabs()))
    assert (book["Mine"]["A1"].font.i, book["Mine"]["A1"].number_format) == (True, '0 "km"')
    header, figure = book["Summary"]["B1"], book["Summary"]["B2"]
    assert (header.value, header.data_type) == ("=1+1", "s")
    assert (header.font.b, header.fill.fgColor.rgb) == (True, "FF1F3A5F")
    assert (figure.value, figure.number_format, figure.border.bottom.style) == (
        1.5,
        "0.0000",
        "thin",
    )


def test_a_rerun_gives_the_same_bytes():
    once = graft(own_workbook(), result_tabs())
    assert graft(once, result_tabs()) == once


def test_a_rerun_keeps_the_order_of_tabs_and_what_refers_to_them():
    book = after_a_run()
    book.move_sheet("Stations", -2)
    book["Mine"]["B1"] = "=Summary!B2"
    book["Mine"].print_area = "A1:B2"
    book["Stations"].defined_names["Peak"] = DefinedName("Peak", attr_text="Stations!$B$2")
    data = graft(saved(book), result_tabs(figure=9))
    book = loaded(data)
    assert book.sheetnames == ["Stations", "Mine", "Summary", "Trade-off"]
    assert (book["Mine"]["B1"].value, book["Summary"]["B2"].value) == ("=Summary!B2", 9)
    assert book["Mine"].print_area == "'Mine'!$A$1:$B$2"
    assert book["Stations"].print_area == "'Stations'!$A$1:$H$20"
    assert set(book["Stations"].defined_names) == {"Peak", "xlbus_result"}
    assert sum("charts/" in part for part in parts(data)) == 3
    assert_sound(data)


def test_saves_by_openpyxl_between_runs_do_not_pile_up_styles():
    data, counts = own_workbook(), []
    for _ in range(4):
        data = graft(saved(loaded(data)), result_tabs())
        counts.append([len(find(data, "xl/styles.xml", tag)) for tag in ("xf", "font", "numFmt")])
    assert counts[1:] == counts[:-1]


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_save_by_libreoffice_between_runs(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(graft(new_workbook(None), result_tabs()))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        "out",
        "a.xlsx",
    ]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    resaved = (tmp_path / "out" / "a.xlsx").read_bytes()
    data = graft(resaved, result_tabs(figure=9))
    book = loaded(data)
    assert book.sheetnames == loaded(resaved).sheetnames
    assert book["Summary"]["B2"].value == 9
    assert selected(book) == ["Summary"]
    assert_sound(data)


def test_the_planners_own_summary_stays():
    once = graft(own_workbook("SUMMARY"), result_tabs())
    book = loaded(graft(once, result_tabs(figure=9)))
    assert book.sheetnames == ["SUMMARY", "Summary (xlbus)", "Stations", "Trade-off"]
    assert (book["SUMMARY"]["A1"].value, book["Summary (xlbus)"]["B2"].value) == ("my SUMMARY", 9)
    assert find(once, "xl/charts/chart1.xml", "f")[0].text == "'Summary (xlbus)'!$B$1"


def test_a_renamed_result_tab_becomes_the_planners():
    book = after_a_run()
    book["Summary"].title = "March"
    book = loaded(graft(saved(book), result_tabs(figure=9)))
    assert (book["March"]["B2"].value, book["Summary"]["B2"].value) == (1.5, 9)


def test_a_result_tab_with_no_successor_is_emptied():
    data = graft(graft(own_workbook(), result_tabs()), [result_tab("Summary")])
    sheet = loaded(data)["Trade-off"]
    assert (sheet.dimensions, sheet.print_area) == ("A1:A1", "")
    assert sum("charts/" in part for part in parts(data)) == 1
    assert_sound(data)


def test_a_new_workbook_opens_on_its_results():
    book = loaded(graft(new_workbook(None), result_tabs()))
    assert selected(book) == [book.active.title] == ["Summary"]


def test_it_never_opens_on_a_hidden_tab():
    book = after_a_run()
    book["Mine"].sheet_view.tabSelected = False
    book.active = book["Trade-off"]
    book["Summary"].sheet_state = "hidden"
    book = loaded(graft(saved(book), result_tabs()))
    assert selected(book) == [book.active.title] == ["Stations"]
    assert book["Summary"].sheet_state == "hidden"


def test_tabs_saved_as_a_group_are_not_left_so():
    book = after_a_run()
    book.active = book["Stations"]
    book["Mine"].sheet_view.tabSelected = book["Stations"].sheet_view.tabSelected = True
    book = loaded(graft(saved(book), result_tabs()))
    assert selected(book) == [book.active.title] == ["Mine"]


def test_a_chart_does_not_rely_on_the_defaults_of_excel_2007():
    data = graft(own_workbook(), result_tabs())
    expected = {"delete": 2, "smooth": 2, "varyColors": 1, "overlay": 4, "roundedCorners": 1}
    for tag, count in expected.items():
        assert [each.get("val") for each in find(data, "xl/charts/chart1.xml", tag)] == [
            "0"
        ] * count


def test_a_table_on_a_result_tab_is_not_destroyed():
    book = after_a_run()
    book["Summary"].add_table(Table(displayName="Hours", ref="A1:A4"))
    with pytest.raises(InputError, match=r"Summary holds a table\. Rename"):
        graft(saved(book), result_tabs())


def test_a_protected_result_tab_is_not_replaced():
    book = after_a_run()
    book["Stations"].protection.sheet = True
    with pytest.raises(InputError, match="Stations is protected"):
        graft(saved(book), result_tabs())


def locked(book):
    book.security = WorkbookProtection(lockStructure=True)
    return saved(book)


def test_no_tab_is_added_where_the_structure_is_protected():
    with pytest.raises(InputError, match="Turn off Review > Protect Workbook"):
        graft(locked(loaded(own_workbook())), result_tabs())


def test_a_protected_structure_lets_results_be_replaced_as_excel_does():
    book = loaded(graft(locked(after_a_run()), result_tabs(figure=9)))
    assert (book["Summary"]["B2"].value, book.security.lockStructure) == (9, True)


def titled(route, *names):
    titles = [route if name == "Summary" else f"{name}: {route}" for name in names]
    return [
        Tab(name, blocks=[Block(0, 0, [[title]], Style())])
        for name, title in zip(names, titles, strict=True)
    ]


def remarks_on(data, tabs):
    remarks = []
    return graft(data, tabs, remarks.append), remarks


@pytest.mark.parametrize("route", ["Line 7", "Renamed since"])
def test_results_that_lost_their_mark_are_pointed_out_for_as_long_as_they_stay(route):
    book = loaded(
        graft(own_workbook("Stations"), titled("Line 7", "Summary", "Loads", "Trade-off"))
    )
    for sheet in book:
        sheet.defined_names.clear()
    data = saved(book)
    for _ in range(2):
        data, [remark] = remarks_on(data, titled(route, "Summary", "Stations", "Loads"))
        assert "were not updated: Summary, Loads, Trade-off." in remark
        assert remark.endswith("are on: Summary (xlbus), Stations (xlbus), Loads (xlbus).")
    assert loaded(data)["Summary"]["A1"].value == "Line 7"


def test_a_lone_summary_that_lost_its_mark_is_pointed_out():
    tabs = titled("Line 7", "Summary")
    data = edited(graft(own_workbook(), tabs), ("xl/workbook.xml", "xlbus_result", "other"))
    assert "were not updated: Summary." in remarks_on(data, tabs)[1][0]


def test_a_tab_that_takes_another_name_is_announced_once():
    data, remarks = remarks_on(own_workbook("Summary"), result_tabs())
    assert [remark.partition(", so ")[2] for remark in remarks] == [
        "the results are on Summary (xlbus)."
    ]
    assert remarks_on(data, result_tabs())[1] == remarks_on(own_workbook(), result_tabs())[1] == []


@pytest.mark.parametrize(
    "change",
    [
        ("xl/styles.xml", "</fills>", "<fill/></fills>"),
        ("xl/styles.xml", 'val="minor"', 'val="odd"'),
        ("docProps/core.xml", "Z</dcterms:created>", " noon</dcterms:created>"),
        (
            "xl/workbook.xml",
            "<definedNames/>",
            '<definedNames><definedName name="_xlnm.Print_Titles" localSheetId="0">#N/A'
            "</definedName></definedNames>",
        ),
    ],
)
def test_what_openpyxl_cannot_load_takes_results_and_is_kept(change):
    part, _, oddity = change
    data = graft(edited(own_workbook(), change), result_tabs())
    assert (
        oddity.removesuffix("</fills>").removesuffix("</definedNames>")
        in parts(data)[part].decode()
    )
    assert len(find(data, "xl/workbook.xml", "sheet")) == 4
    assert_sound(data)
