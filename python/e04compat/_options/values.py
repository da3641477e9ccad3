"""The option values of one problem."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from .table import HESSIAN_MODE, PASS_THROUGH, PRINT_FILE, Kind, Option


class Setting(NamedTuple):
    """A checked request. No value means the default, and no name means every option."""

    name: str
    value: int | float | str | None


class Options:
    """What the user has set, and what the library has chosen where it was left to choose."""

    def __init__(self, print_unit: int) -> None:
        self.given: dict[str, Any] = {}
        self.choices: dict[str, Any] = {}
        self._print_unit = max(print_unit, -1)

    def __getitem__(self, option: Option[Kind]) -> Kind:
        default = self._print_unit if option is PRINT_FILE else option.default
        value: Kind = self.given.get(option.name, default)
        return value

    def apply(self, settings: Iterable[Setting]) -> None:
        """Make the settings, in order."""
        given = dict(self.given)
        for name, value in settings:
            if not name:
                given.clear()
                self.choices.clear()
            elif value is None:
                given.pop(name, None)
            else:
                given[name] = value
            self.choices.pop(name, None)
        self.given = given

    def reported(self, option: Option[Kind]) -> tuple[Kind, str]:
        """Return a value and its flag: d for the default, U the user's, S the library's."""
        is_given = option.name in self.given
        is_left_open = not is_given or (option is HESSIAN_MODE and self[option] == "Auto")
        if is_left_open and option.name in self.choices:
            return self.choices[option.name], "S"
        return self[option], "U" if is_given else "d"

    def passed_through(self) -> dict[str, str]:
        """Return the settings meant for the solver itself, by its names."""
        return {
            name.removeprefix(PASS_THROUGH): value
            for name, value in self.given.items()
            if name.startswith(PASS_THROUGH)
        }
