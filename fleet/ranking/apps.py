from django.apps import AppConfig


class RankingConfig(AppConfig):
    name = "fleet.ranking"

    def ready(self) -> None:
        from fleet.ranking import receivers  # noqa: F401 - connects them
