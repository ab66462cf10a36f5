"""Settings that every template may read."""

from django.conf import settings
from django.http import HttpRequest


def marking(request: HttpRequest) -> dict[str, str]:
    return {"marking": settings.MARKING}
