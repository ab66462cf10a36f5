from django.apps import AppConfig


class RecordsConfig(AppConfig):
    name = "fleet.records"

    def ready(self) -> None:
        from fleet.records import connections, receivers  # noqa: F401
