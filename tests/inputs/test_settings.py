import pytest

from tests.inputs.sample import edited, only_problem, read, tabs, with_settings
from xlbus.inputs.cells.names import spellings
from xlbus.model.settings import SETTINGS


@pytest.mark.parametrize(
    ("name", "cell", "key", "value"),
    [
        *(
            ("Service level", cell, "service_level", 0.975)
            for cell in ("97.5%", "97,5", 0.975, 97.5)
        ),
        ("Service level", None, "service_level", 0.95),
        ("Day-to-day variation", "1%", "daily_variation", 0.01),
        ("max_headway", "None", "max_headway_min", None),
        ("Intervalo máximo", "sin límite", "max_headway_min", None),
        ("Max headway (min)", " ", "max_headway_min", 15),
        ("Método", "Even load", "method", "even-load"),
        ("Method", "Riaño", "method", "riano"),
        ("Nivel de servicio aplica a", "Cada estación", "applies_to", "every station"),
        ("First departure", "5:30 a. m.", "first_departure", 330),
        ("Period (s)", 900, "period_min", 15),
        ("Max headway (h)", 0.5, "max_headway_min", 30),
        ("Stop time (min)", 0.75, "stop_time_s", 45),
        ("Route name", 10, "route_name", "10"),
        ("Trips", "1.200", "trips", 1200),
        ("Trips", 0.1 * 3 * 100, "trips", 30),
    ],
)
def test_values(name, cell, key, value):
    assert getattr(read(with_settings([name, cell])).settings, key) == value


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["Servise level", 0.9], ["Settings!A3", 'Did you mean "Service level"?']),
        (["Max hedway (h)", 1], ["Settings!A3", '"Max headway (h)"']),
        (["Fleet: 10"], ["Settings!A3", '"Fleet"']),
        ([None, 10], ["Settings!A3", "empty"]),
        (["Overload share", 1], ["Settings!B3", "1% or 100%"]),
        (["Service level", "100%"], ["Settings!B3", "99.99%"]),
        (["Method", "cedar2"], ["Settings!B3", 'Did you mean "ceder2"?']),
        (["Replications", 10_001], ["Settings!B3", "limit of 10,000"]),
        (["Trips", 20_001], ["Settings!B3", "limit of 20,000"]),
        (["Trips", 10.5], ["Settings!B3", "whole number"]),
        (["Trips", "1e999"], ["Settings!B3", "whole number"]),
        (["Period", "none"], ["Settings!B3", "a number"]),
        (["Capacidad", 90], ["Settings!B3", "also set above"]),
    ],
)
def test_errors(row, words):
    message = only_problem(with_settings(row))
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("cells", "place"),
    [
        ({"Settings!B2": None}, "B2"),
        ({"Settings!A2": "Capasity"}, "A2"),
        ({"Settings!B2": "x"}, "B2"),
    ],
)
def test_a_faulty_capacity_is_one_error(cells, place):
    message = only_problem(edited(cells))
    assert message.startswith(f"Settings!{place}")
    assert "Capacity" in message


def test_headings_and_notes_set_nothing():
    sheets = with_settings(["Advanced"], ["Seed", 7, "Any number will do"], ["Note: as of 2024"])
    assert read(sheets).settings.seed == 7


@pytest.mark.parametrize(
    "sheets",
    [tabs(), edited({"Settings!B2": "lots"}), edited({"Settings!B2": None}), tabs(Settings=None)],
)
def test_an_override_replaces_a_cell_good_or_bad(sheets):
    assert read(sheets, [("capacidad", "70"), ("Capacity", "1,600")]).settings.capacity == 1600


def test_a_blank_override_is_the_default():
    assert read(tabs(), [("Service level", "")]).settings.service_level == 0.95


def test_a_bad_override_names_itself():
    assert only_problem(tabs(), [("Flet", "3")]).startswith("Flet=3: ")
    assert "whole number" in only_problem(tabs(Settings=None), [("Capacity", "-3")])


def test_no_two_settings_share_a_name():
    names = [n for key, s in SETTINGS.items() for n in set(spellings(key, s.name, *s.aliases))]
    assert len(names) == len(set(names))
