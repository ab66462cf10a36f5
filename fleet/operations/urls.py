from django.urls import path

from fleet.operations import status, views

app_name = "operations"
urlpatterns = [
    path("health/", views.whole_health, name="health"),
    path("health/web/", views.web_health, name="web-health"),
    path("status/", status.status, name="status"),
    path("status/backup/", status.back_up_now, name="back-up"),
]
