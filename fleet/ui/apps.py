from contextlib import suppress

from django.apps import AppConfig

from fleet.config.paths import ASSETS
from fleet.translations.compiling import compile_if_stale


class UiConfig(AppConfig):
    name = "fleet.ui"

    def import_models(self) -> None:
        # Before any model loads a catalogue, so that a corrected translation shows after a restart.
        # An installed package may be read-only, and comes compiled.
        with suppress(OSError):
            compile_if_stale(ASSETS)
        super().import_models()
