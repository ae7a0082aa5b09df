"""The Backtest tab: the verdict on a fit, its figures, and the account of the records."""

from dataclasses import replace

from xlbus.fitting.backtest import Backtest, Comparison
from xlbus.inputs.tabs.backtest import POOR_FIT
from xlbus.model.words import counted
from xlbus.report import theme
from xlbus.report.layout import Axis, Chart, Pen, Tab
from xlbus.report.table import Column, Page
from xlbus.visits.account import Account, dates_of, days_text

_CLOSE = 1.5  # the factor within which foreseen counts as agreeing with replayed
_ENOUGH_DAYS = 4
_NOTICEABLY_BUSIER = 0.03
_COLUMNS, _WIDTH = 5, 100
_METHOD = (
    "Counters don't see who was left behind, but they show what smaller buses would have done."
    " Replayed is the share of the recorded riders who would not have got on their own bus, at its"
    " real times. Foreseen is the share that the simulation leaves behind for lack of room. Both"
    " have only the trips that run the whole route. Riders whom the real buses left are in neither."
)
_PENS = [
    Pen(theme.NAVY, markers=True),
    Pen(theme.ORANGE, markers=True),
    Pen(theme.GREY, width=1.5, dashed=True),
]


def verdicts(backtest: Backtest, labels: list[str | None]) -> list[tuple[str, bool]]:
    """For each direction, the verdict in plain words, and whether it is good news."""
    days = len(backtest.fitted_on) + len(backtest.checked_on)
    if days < 2:
        text = (
            "Not checked: one day is too few, since the check needs days that the fit has not seen."
            " Day-to-day variation is a typical value, not yours. Fit a week or more."
        )
        return [(text, False)]
    named = {label: f"Direction {label}: " if len(labels) > 1 else "" for label in labels}
    found = {label: _verdict(backtest.comparisons.get(label), days) for label in labels}
    return [(named[label] + text, is_good) for label, (text, is_good) in found.items()]


def _verdict(comparison: Comparison | None, days: int) -> tuple[str, bool]:
    if comparison is None:
        return "Not checked: too few trips with riders run the whole route.", False
    at, ratio, busier = comparison.judged, comparison.ratio, comparison.busier
    is_close, is_sample = 1 / _CLOSE <= ratio <= _CLOSE, comparison.share_missing > 0.5
    is_sure = days >= _ENOUGH_DAYS and not is_sample
    if is_close:
        opening = "The fit holds." if is_sure else "The fit seems to hold, on thin evidence."
    else:
        opening = f"{POOR_FIT} it foresees too {'many' if ratio > 1 else 'few'} left behind."
    texts = [
        opening,
        f"On days that it had not seen, buses with a capacity of {comparison.capacities[at]:,}"
        f" would have left {comparison.replayed[at]:.1%} of riders behind, and it foresaw"
        f" {comparison.foreseen[at]:.1%}.",
    ]
    if not is_close:
        if abs(busier) >= _NOTICEABLY_BUSIER and (busier > 0) == (ratio < 1):
            more = "more" if busier > 0 else "fewer"
            texts.append(f"Those days had {abs(busier):.0%} {more} riders than the others.")
        risk = "have more buses than they need" if ratio > 1 else "miss more riders than they say"
        texts.append(f"Plans may {risk}. More days would make the fit surer.")
    if days < _ENOUGH_DAYS:
        texts.append(f"{counted(days, 'day')} are too few to rely on: fit a week or more.")
    if is_sample:
        texts.append(
            f"Most trips ({comparison.share_missing:.0%}) are missing, so the replay has no real"
            " queue to carry on from bus to bus. It borrows other days' trips, and is only a guide."
        )
    return " ".join(texts), is_close and is_sure


def backtest_tab(name: str, backtest: Backtest, labels: list[str | None], account: Account) -> Tab:
    page = Page("Backtest", f"Backtest: {name}", _COLUMNS, landscape=False)
    for text, is_good in verdicts(backtest, labels):
        page.text(text, theme.GOOD_NEWS if is_good else theme.BAD_NEWS)
    if backtest.comparisons:
        fitted, checked = (
            days_text(dates_of(d)) for d in (backtest.fitted_on, backtest.checked_on)
        )
        page.text(
            f"For this check, the model was fitted on alternate days ({fitted}) and tried on the"
            f" others ({checked}). The input tabs are fitted on all of them. {_METHOD}",
            theme.NOTE,
        )
    for number, (label, comparison) in enumerate(backtest.comparisons.items()):
        title = f"Direction {label}" if len(labels) > 1 else "Foreseen beside replayed"
        page.heading(title, new_page=number > 0)
        _add_comparison(page, comparison)
    for label, notes in account.notes.items():
        if label is None:
            page.heading("What was used, and what was set aside", bool(backtest.comparisons))
            notes = [*(("Warning", text) for text in account.warnings), *notes]
        else:
            page.heading(f"Records of direction {label}")
        for topic, text in notes:
            page.put(0, topic, replace(theme.BODY, bold=True))
            page.put(1, text, replace(theme.BODY, align="left", wrap=True), span=_COLUMNS - 1)
            page.row += 1
    page.widen(_WIDTH)
    # Not marked as a result, so that later runs leave it as it is.
    return replace(page.finished(), is_result=False)


def _add_comparison(page: Page, comparison: Comparison) -> None:
    capacities, pairs = (
        comparison.capacities,
        zip(comparison.foreseen, comparison.replayed, strict=True),
    )
    ratios = [foreseen / replayed if replayed else None for foreseen, replayed in pairs]
    table = page.table(
        [
            Column("Capacity", capacities, theme.COUNT),
            Column("Replayed", comparison.replayed, theme.PERCENT),
            Column("Foreseen", comparison.foreseen, theme.PERCENT),
            Column("With the paper's assumptions", comparison.by_the_paper, theme.PERCENT),
            Column("Foreseen over replayed", ratios, theme.HUNDREDTHS),
        ]
    )
    x = Axis("Capacity", "0", capacities[0] // 5 * 5, capacities[-1] // 5 * 5 + 5)
    y, source = Axis("Missed", "0%", low=0), replace(table, columns=1 + len(_PENS))
    title = "Riders that smaller buses would leave behind"
    page.tab.charts.append(Chart("scatter", title, source, page.frame(16), x, y, _PENS))
