"""Which direction each row of a tab is for: the one that it names, or that its stations tell."""

from collections.abc import Callable, Sequence
from typing import Any

from xlbus.inputs.cells.names import squashed, words
from xlbus.inputs.cells.stations import Stations
from xlbus.inputs.findings import CellError, quoted
from xlbus.inputs.layout.sheets import Sheet

_BACK = {"1", "back", "in", "inbound", "return", "down", "vuelta", "regreso"}
_BOTH = {"both", "all", "ambos", "ambas"}


def by_direction(
    sheet: Sheet,
    items: Sequence[Any],
    fits: Callable[[Stations, Any], bool],
    may_serve_both: bool = False,
    lean: Callable[[Sheet], float] | None = None,
) -> list[Sheet] | None:
    """The rows of each direction, or None if their labels will not do.

    `items` has each row's stations, and `fits` says whether a direction runs that way. `lean` is
    above 0 where rows with a label that is not yet known seem to be the first direction's.
    """
    directions = sheet.context.directions
    if len(directions) == 1:
        return [sheet.part(sheet.rows, directions[0])]
    if not all(each.ordered for each in directions):
        return None
    fitting = {item: [fits(each, item) for each in directions] for item in set(items)}
    labels = sheet.labels_at(sheet.header.columns.get("direction"))

    def leaning(label: str) -> float:
        own = [position for position, other in enumerate(labels) if other == label]
        votes = sum(fitting[items[i]][0] - fitting[items[i]][1] for i in own)
        rows = [sheet.rows[position] for position in own]
        return votes or (lean(sheet.part(rows, directions[0])) if lean else 0)

    if sheet.context.is_mirrored:
        _learn_labels(
            sheet, [x for x in dict.fromkeys(labels) if x and squashed(x) not in _BOTH], leaning
        )

    def directions_of(row: tuple[str, Any]) -> list[bool]:
        label, item = row
        if label and not (may_serve_both and squashed(label) in _BOTH):
            return _named(label, directions)
        if fitting[item].count(True) == 1 or (may_serve_both and any(fitting[item])):
            return fitting[item]
        raise _untold(sheet, item, any(fitting[item]))

    key = "direction" if "direction" in sheet else sheet.header.needed[0].key
    chosen = sheet.each(key, list(zip(labels, items, strict=True)), directions_of)
    if None in chosen:
        return None
    return [
        sheet.part([row for row, own in zip(sheet.rows, chosen, strict=True) if own[index]], each)
        for index, each in enumerate(directions)
    ]


def in_direction(part: Sheet) -> str:
    """` in the direction "Out"`, or nothing where there is only one."""
    is_two_way = len(part.context.directions) == 2
    return f' in the direction "{part.stations.direction}"' if is_two_way else ""


def _named(label: str, directions: Sequence[Stations]) -> list[bool]:
    named = [squashed(label) == squashed(each.direction) for each in directions]
    if not any(named):
        names = " or ".join(f'"{each.direction}"' for each in directions)
        raise CellError(label, f"one of the route's two directions, {names}")
    return named


def _untold(sheet: Sheet, item: Any, fits_both: bool) -> CellError:
    names = item if sheet.header.station_keys else ()
    if unknown := [name for name in names if not sheet.stations.knows(name)]:
        try:
            sheet.stations.origin(unknown[0])
        except CellError as error:
            return error
    both = quoted(each.direction for each in sheet.context.directions)
    row = f"a row with {' to '.join(quoted([name]) for name in names)}" if names else "a row"
    if fits_both:
        fault = f"fits both directions; expected a Direction column to say which ({both})"
    else:
        fault = f"fits neither direction ({both}); expected stations in the running order of one"
    return CellError.saying(f"found {row} that {fault}.")


def _learn_labels(sheet: Sheet, labels: Sequence[str], leaning: Callable[[str], float]) -> None:
    """Gives the directions this tab's labels, where neither Route nor another tab has."""
    first, second = directions = sheet.context.directions
    known = {squashed(each.label or "") for each in directions}
    new = [label for label in labels if squashed(label) not in known]
    free = [each for each in directions if each.label is None]
    new = new[: len(free)]  # the rest are refused, row by row
    leans = {}
    for label in new:
        ends = [f" {words(label)}".endswith(f" {words(each.names[-1])}") for each in directions]
        leans[label] = leaning(label) or ends[0] - ends[1]
    is_guess = len(free) == 2 and new and len({0.0, *leans.values()}) == 1
    new.sort(key=lambda label: (-leans[label], squashed(label) in _BACK))
    if len(new) == 1 and len(free) == 2:
        is_back = leans[new[0]] < 0 or (is_guess and squashed(new[0]) in _BACK)
        free = [second if is_back else first]
    for label, each in zip(new, free, strict=False):
        each.label = label
    if is_guess:
        text = (
            f'"{free[0].label}" is taken to run from "{free[0].names[0]}" to "{free[0].names[-1]}".'
            " If it does not, give Route a Direction column."
        )
        sheet.warn("direction", text)
