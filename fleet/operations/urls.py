from django.urls import path

from fleet.operations import views

app_name = "operations"
urlpatterns = [
    path("health/", views.whole_health, name="health"),
    path("health/web/", views.web_health, name="web-health"),
]
