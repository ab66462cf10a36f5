from django.apps import AppConfig


class AircraftConfig(AppConfig):
    name = "fleet.aircraft"

    def ready(self) -> None:
        from fleet.aircraft import receivers  # noqa: F401
