from django.contrib.auth.decorators import login_not_required
from django.core.cache import cache
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from fleet.operations import health

# Anyone may ask, so the broker and the workers are asked at most this often.
CACHE_SECONDS = 2


@login_not_required
@never_cache
@require_safe
def whole_health(request: HttpRequest) -> JsonResponse:
    checks = cache.get_or_set("health", health.every_check, CACHE_SECONDS) or {}
    age = health.last_backup_seconds() if checks.get("database") == health.OK else None
    return _answer(checks, last_backup_age_seconds=age)


@login_not_required
@never_cache
@require_safe
def web_health(request: HttpRequest) -> JsonResponse:
    """Whether this process can serve pages, which it can while the workers are down."""
    return _answer({"database": health.database_health()})


def _answer(checks: dict[str, str], **more: int | None) -> JsonResponse:
    failing = health.FAILING in checks.values()
    body = {"status": health.FAILING if failing else health.OK, "checks": checks} | more
    return JsonResponse(body, status=503 if failing else 200)
