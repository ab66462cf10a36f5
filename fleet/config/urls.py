from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.i18n import set_language

from fleet.config import error_pages

PAGES = "accounts jobs records imports ranking studies planning reports workshops operations"
PAGES += " flying simulation monitoring aircraft help exchange audit modes"
API = "rest accounts jobs records imports ranking studies planning reports"
API += " flying monitoring aircraft exchange"

api_patterns = [path("", include(f"fleet.{package}.api")) for package in API.split()]

urlpatterns = [
    *(path("", include(f"fleet.{package}.urls")) for package in PAGES.split()),
    path("api/v1/", include((api_patterns, "api"))),
    path("language/", login_not_required(set_language), name="set-language"),
]

handler400 = error_pages.bad_request
handler403 = error_pages.forbidden
handler404 = error_pages.not_found
handler500 = error_pages.server_error
