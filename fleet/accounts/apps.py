from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "fleet.accounts"

    def ready(self) -> None:
        from fleet.accounts import events  # noqa: F401 - connects its receivers
