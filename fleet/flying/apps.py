from django.apps import AppConfig


class FlyingConfig(AppConfig):
    name = "fleet.flying"

    def ready(self) -> None:
        from fleet.flying import receivers  # noqa: F401
