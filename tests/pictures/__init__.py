"""The manual's screenshots. `python -m tests.pictures [NAME...]` makes them in docs/pictures/.

Each module here declares some with `@picture`. Its function brings a signed-in page to the right state, in
either language, and may return the selector of the element to show in place of the whole window.
"""

from collections.abc import Callable
from typing import NamedTuple

# Each scene adds its data to that of the one before.
SCENES = ("samples", "logs", "force")


class Picture(NamedTuple):
    name: str
    scene: str
    height: int
    prepare: Callable


PICTURES = []


def picture(name, scene="logs", height=720):
    def declare(prepare):
        PICTURES.append(Picture(name, scene, height, prepare))
        return prepare

    return declare
