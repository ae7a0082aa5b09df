"""When to dispatch buses on a route, and how many riders will be left on the platform."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.3.0"

if TYPE_CHECKING:
    from xlbus.files import write as write
    from xlbus.fitting import fit as fit
    from xlbus.inputs import read as read
    from xlbus.model.errors import ConflictError as ConflictError
    from xlbus.model.errors import InputError as InputError
    from xlbus.model.errors import XlbusError as XlbusError
    from xlbus.planning import plan as plan
    from xlbus.schedules import schedule as schedule
    from xlbus.study import compare as compare
    from xlbus.study import run as run
    from xlbus.study.scoring import simulate as simulate

# Loaded on first use: every ribbon click starts a new Python, and most need only a part.
_HOMES = {
    "read": "inputs",
    "plan": "planning",
    "simulate": "study.scoring",
    "run": "study",
    "compare": "study",
    "write": "files",
    "fit": "fitting",
    "schedule": "schedules",
    "XlbusError": "model.errors",
    "InputError": "model.errors",
    "ConflictError": "model.errors",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'xlbus' has no attribute {name!r}")
    return getattr(import_module(f"xlbus.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
