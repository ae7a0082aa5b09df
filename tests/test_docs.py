"""The manual's examples run, its links lead somewhere, and its tables match the code."""

import re
import shlex

import pytest

from tests.batch.conftest import InThisProcess
from tests.support import ROOT, cli
from xlbus.model.kinds import Share
from xlbus.model.settings import DEFAULTS, SETTINGS
from xlbus.planning.methods import METHOD_CHOICE, METHODS

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLE = re.compile(r"^```(console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if EXAMPLE.search(text_of(page))], ids=lambda page: page.stem
)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("xlbus.batch.workers.Processes", InThisProcess)
    names = {}
    for language, code in EXAMPLE.findall(text_of(page)):
        if language == "python":
            exec(code, names)
        for command in re.findall(r"^xlbus (.*)", code, re.MULTILINE):
            done = cli(*shlex.split(command, comments=True))
            assert done.status == 0, f"xlbus {command}\n{done.err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in text_of(PAGES[0])] == []


def setting_rows():
    for key, setting in SETTINGS.items():
        default = DEFAULTS[key]
        if default is None:
            default = setting.unset or "required"
        elif isinstance(setting.kind, Share):
            default = f"{default:.0%}"
        kind = METHOD_CHOICE if key == "method" else setting.kind
        allowed = re.sub(r"^(a share from|a number|one of),? | the limit of", "", kind.expected)
        yield f"| {setting.name} | {default} | {allowed} | {setting.help} | `{key}` |"


def test_the_table_of_settings_is_that_of_the_code():
    rows = "\n".join(setting_rows())
    assert rows in text_of(ROOT / "docs/settings.md"), f"Paste this into docs/settings.md:\n{rows}"


@pytest.mark.parametrize("method", METHODS)
def test_every_method_is_explained(method):
    assert f"`{method}`" in text_of(ROOT / "docs/methods.md")
