"""What keeps a page's answer in doubt."""

from typing import NamedTuple

from django_stubs_ext import StrOrPromise


class Doubt(NamedTuple):
    """`url` is the page that settles it, and is empty for a reader who cannot."""

    text: str
    url: str = ""
    button: StrOrPromise = ""
