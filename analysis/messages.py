"""Sentences for users, kept apart from their values so that they can be translated when shown."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self


def gettext_noop(template: str) -> str:
    """Mark a text for translation and leave it in English."""
    return template


@dataclass(frozen=True)
class Message:
    """A caution, problem or reason. `code` is stable for programs; the wording may change.

    Values are JSON scalars, or other messages, and fill the template's `%(name)s` places.
    """

    code: str
    template: str
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        return self.render(gettext_noop)

    def render(self, translate: Callable[[str], str]) -> str:
        values = {
            name: value.render(translate) if isinstance(value, Message) else value
            for name, value in self.values.items()
        }
        return translate(self.template) % values

    def to_json(self) -> dict[str, Any]:
        values = {
            name: value.to_json() if isinstance(value, Message) else value
            for name, value in self.values.items()
        }
        return {"code": self.code, "template": self.template, "values": values}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        values = {
            name: cls.from_json(value) if isinstance(value, dict) else value
            for name, value in stored["values"].items()
        }
        return cls(stored["code"], stored["template"], values)


class InputError(ValueError):
    """Input that gives no result. The message names the cause and the remedy."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message
