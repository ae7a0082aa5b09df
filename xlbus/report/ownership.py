"""Which tabs of a workbook are ours to replace, and what to call the new ones.

A result tab carries a name of its own scope, `MARKER`, whose value is the tab's name as text.
Excel keeps such names when it saves. A tab that the planner copies or renames no longer matches
its marker, and so becomes theirs.
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count

from xlbus.report.layout import Block, Style, Tab

MARKER = "xlbus_result"

_OCCASIONAL = "Before and after", "Trade-off"  # the result tabs that not every run makes


def marker_formula(tab_name: str) -> str:
    return f'="{tab_name}"'


def placed(tabs: Sequence[Tab], existing: Collection[str], ours: Collection[str]) -> list[Tab]:
    """The tabs under the names they take in a workbook.

    An old result tab with no successor is emptied, not deleted: its figures would be stale, but
    deleting it would turn the planner's references into #REF!.
    """
    taken = {name.casefold() for name in existing}
    earlier = {_plain(name): name for name in ours}
    named = [
        replace(tab, name=earlier.get(tab.name) or _free_name(tab.name, taken)) for tab in tabs
    ]
    fresh = {tab.name for tab in named}
    return named + [_emptied(name) for name in ours if name not in fresh]


def notices(
    tabs: Sequence[Tab],
    existing: Collection[str],
    ours: Collection[str],
    first_cell: Callable[[str], str],
) -> list[str]:
    """What to tell a planner who might look for the results on the wrong tabs.

    Some programs drop the marker when they save. The tab may since have been edited, so it is
    pointed out and never replaced. `first_cell` gives the text in A1 of an existing tab.
    """
    written = [tab.name for tab in placed(tabs, existing, ours)[: len(tabs)]]
    if stale := [name for name in _like_results(tabs, existing, first_cell) if name not in ours]:
        return [
            f"These tabs look like earlier results, but lack xlbus's mark, so they were not"
            f" updated: {', '.join(stale)}. Delete or rename them. The results of this run are"
            f" on: {', '.join(written)}."
        ]
    return [
        f"The workbook has a tab {tab.name} of its own, so the results are on {name}."
        for tab, name in zip(tabs, written, strict=True)
        if name != tab.name and name not in ours
    ]


def _like_results(
    tabs: Sequence[Tab], existing: Collection[str], first_cell: Callable[[str], str]
) -> list[str]:
    """The tabs that are named and titled as results: `Loads: Route 7`, or `Route 7` on Summary."""
    names = {*(tab.name for tab in tabs), *_OCCASIONAL}
    titles = {name: first_cell(name) for name in existing if _plain(name) in names}
    routes = {
        name: title.removeprefix(prefix)
        for name, title in titles.items()
        if title.startswith(prefix := f"{_plain(name)}: ")
    }
    known = {*routes.values(), *(tab.blocks[0].values[0][0] for tab in tabs[:1] if tab.blocks)}
    return [name for name, title in titles.items() if name in routes or title in known]


def _plain(name: str) -> str:
    """`Summary` for `Summary (xlbus 2)`."""
    return re.sub(r" \(xlbus( \d+)?\)$", "", name)


def _free_name(name: str, taken: Collection[str]) -> str:
    return next(option for option in _names_for(name) if option.casefold() not in taken)


def _names_for(name: str) -> Iterator[str]:
    yield name
    yield f"{name} (xlbus)"
    yield from (f"{name} (xlbus {number})" for number in count(2))


def _emptied(name: str) -> Tab:
    note = "The latest run did not make this tab. Its earlier figures were out of date."
    return Tab(name, blocks=[Block(0, 0, [[note]], Style(italic=True))])
