"""Which squadron and aircraft type the rows of some files are of, when not every file says."""

from collections.abc import Iterable

from fleet.logs.values.cells import squash
from fleet.logs.values.identifiers import squadron_key

Names = tuple[str, str]
"""A squadron and an aircraft type, as written. Either may be blank."""


class FleetNumbers:
    """A name that a file leaves out is filled in only where the other files allow just one."""

    def __init__(self, named: Iterable[Names]) -> None:
        spellings = {each: _keys(each) for each in dict.fromkeys(named)}
        known = set(spellings.values())
        filled = {each: _filled(keys, known) for each, keys in spellings.items()}
        squadrons, types = (sorted({keys[side] for keys in filled.values()}) for side in (0, 1))
        self.numbers = {
            each: (squadrons.index(keys[0]), types.index(keys[1])) for each, keys in filled.items()
        }
        self._types = types
        self.type_names: dict[int, str] = {}
        self.squadron_names: dict[int, str] = {}
        for (squadron, aircraft_type), (squadron_number, type_number) in self.numbers.items():
            if aircraft_type:
                self.type_names.setdefault(type_number, aircraft_type)
            if squadron:
                self.squadron_names.setdefault(squadron_number, squadron)

    def type_number(self, name: str) -> int | None:
        """Of a parts list's aircraft type; None if no other file is of it."""
        if squash(name) in self._types:
            return self._types.index(squash(name))
        return 0 if len(self._types) == 1 and not (name and self._types[0]) else None


def _keys(names: Names) -> Names:
    return squadron_key(names[0]), squash(names[1])


def _filled(keys: Names, known: set[Names]) -> Names:
    def only(side: int) -> str:
        """Among the files that share the other name; failing those, among all."""
        named = [each for each in known if each[side]]
        sharing = [each for each in named if keys[1 - side] == each[1 - side] != ""]
        choices = {each[side] for each in sharing or named}
        return keys[side] or (choices.pop() if len(choices) == 1 else "")

    return only(0), only(1)
