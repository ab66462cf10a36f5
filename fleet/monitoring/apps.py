from django.apps import AppConfig


class MonitoringConfig(AppConfig):
    name = "fleet.monitoring"

    def ready(self) -> None:
        from fleet.monitoring import receivers  # noqa: F401
