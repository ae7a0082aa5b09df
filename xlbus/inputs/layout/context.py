"""What the reading of every tab shares."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from xlbus.inputs.cells.numbers import Clues
from xlbus.inputs.cells.stations import Stations
from xlbus.inputs.cells.times import Period
from xlbus.inputs.findings import Findings
from xlbus.inputs.layout.selection import Selection


@dataclass(frozen=True)
class Context:
    findings: Findings
    clues: Clues
    selection: Selection = field(default_factory=Selection)
    named_periods: Mapping[str, Period] = field(default_factory=dict)
    directions: Sequence[Stations] = field(default_factory=lambda: [Stations()])
    stations: Stations = field(default_factory=Stations)  # of all the directions together
    is_mirrored: bool = False  # the way back is the Route tab reversed
