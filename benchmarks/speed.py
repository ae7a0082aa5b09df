"""Speed, as ratios against their targets, on the `realistic` example unless they name another."""

from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import speed_commands, speed_fit, speed_simulation
from benchmarks.timing import HEADER, hardware


def main() -> None:
    print(hardware(), HEADER, sep="\n\n")
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for result in chain(
            speed_simulation.against_numpy(),
            speed_simulation.against_simpy(),
            speed_commands.against_a_bare_script(folder),
            speed_commands.help_imports(),
            speed_commands.first_click(folder),
            speed_simulation.ten_times(),
            speed_simulation.ten_times_to_plan(),
            speed_commands.more_rows(folder),
            speed_fit.more_visits(folder),
            speed_commands.two_directions(folder),
            speed_commands.memory(),
            speed_commands.two_cores(folder),
        ):
            print(result, flush=True)
