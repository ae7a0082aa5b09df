"""What a feed must state and a workbook cannot know."""

import re
from dataclasses import dataclass, fields
from datetime import date
from difflib import get_close_matches
from zoneinfo import available_timezones

from xlbus.model.errors import require

_URL = re.compile(r"https?://([\w-]+\.)+[\w-]{2,}(:\d{1,5})?([/?#][!-~]*)?", re.ASCII)
_NOT_ZONES = {"localtime", "Factory"}  # files that some systems keep among the zones


@dataclass(frozen=True)
class Publisher:
    """An agency and its dates. The defaults are placeholders, none of which depends on today."""

    agency: str = "Unnamed agency"
    url: str = "https://example.com"
    timezone: str = "Etc/UTC"
    start: date = date(2000, 1, 1)
    end: date = date(2099, 12, 31)

    def __post_init__(self) -> None:
        require(self.agency.strip(), "--agency: found a blank; expected the agency's name.")
        require(
            _URL.fullmatch(self.url),
            f"--url: found {self.url!r}; expected an address such as https://example.com.",
        )
        require(self.start <= self.end, f"--end: {self.end} is before the start, {self.start}.")
        if self.timezone != Publisher.timezone:
            zones = sorted(available_timezones() - _NOT_ZONES)
            like = get_close_matches(self.timezone, zones, 1, cutoff=0.5) or ["America/Bogota"]
            require(
                self.timezone in zones,
                f"--timezone: found {self.timezone!r}; expected a name such as {like[0]}.",
            )

    @property
    def warnings(self) -> list[str]:
        unset = [
            f"--{field.name} ({field.default})"
            for field in fields(self)
            if getattr(self, field.name) == field.default
        ]
        advice = f"The feed has placeholders. Before you publish it, set {', '.join(unset)}."
        return [advice] if unset else []
