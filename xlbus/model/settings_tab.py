"""Settings that describe and check themselves, as fields of a class."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

from xlbus.model.errors import InputError, Problem
from xlbus.model.kinds import Clock, Kind, Number, Share

_IN_PYTHON: dict[type, str] = {Clock: ", as minutes after midnight", Share: ", as a fraction"}


@dataclass(frozen=True)
class Setting:
    name: str
    aliases: tuple[str, ...]
    kind: Kind
    help: str
    unset: str | None  # what leaving it at None means; None where it must have a value

    def allows(self, value: object) -> bool:
        return self.unset is not None if value is None else self.kind.allows(value)


def setting(default: Any, names: str, kind: Kind, help: str, unset: str | None = None) -> Any:
    name, *aliases = names.split(" | ")
    described = Setting(name, tuple(aliases), kind, help, unset)
    return field(default=default, metadata={"setting": described})


@dataclass(frozen=True)
class SettingsTab:
    """A class of settings. Each field is made by `setting`, and is a row of a Settings tab."""

    @classmethod
    def table(cls) -> dict[str, Setting]:
        return {item.name: item.metadata["setting"] for item in fields(cls)}

    @classmethod
    def defaults(cls) -> dict[str, Any]:
        return {item.name: item.default for item in fields(cls)}

    def __post_init__(self) -> None:
        problems = []
        for key, setting in self.table().items():
            value = getattr(self, key)
            if not setting.allows(value):
                form = _IN_PYTHON.get(type(setting.kind), "")
                cause = f"found {value!r}; expected {setting.kind.expected}{form}."
                problems.append(Problem(cause, setting.name))
            elif value is not None and isinstance(setting.kind, Number) and setting.kind.whole:
                object.__setattr__(self, key, int(value))
        if problems:
            raise InputError(problems)

    def changed(self, **changes: Any) -> Self:
        """A copy with other values. Raises InputError for a name that is not a setting's."""
        cause = f"found no such setting; expected one of {', '.join(self.table())}."
        if unknown := [Problem(cause, key) for key in changes if key not in self.table()]:
            raise InputError(unknown)
        return replace(self, **changes)
