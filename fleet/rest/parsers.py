"""JSON whose every text can be stored and shown again."""

import re
from typing import Any

from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser

# JSON can escape both; PostgreSQL stores neither, and UTF-8 cannot write half a surrogate pair.
UNSTORABLE = re.compile("[\0\ud800-\udfff]")
MAX_DEPTH = 32


class StrictJSONParser(JSONParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            data = super().parse(*args, **kwargs)
            _check(data, MAX_DEPTH)
        except RecursionError as error:
            raise ParseError(_("This JSON is nested too deeply.")) from error
        return data


def _check(value: Any, depth_left: int) -> None:
    if isinstance(value, str) and UNSTORABLE.search(value):
        raise ParseError(
            _("A text holds a NUL character or half a surrogate pair. Take it out and try again.")
        )
    if isinstance(value, dict | list):
        if not depth_left:
            raise RecursionError
        for inner in [*value, *value.values()] if isinstance(value, dict) else value:
            _check(inner, depth_left - 1)
