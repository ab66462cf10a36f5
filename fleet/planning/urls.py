from django.urls import path

from fleet.planning import views

app_name = "planning"
urlpatterns = [
    path("parts/<int:pk>/plan/", views.part_plan, name="part"),
    path("forecast/", views.new_forecast, name="forecast"),
    path("forecast/<uuid:pk>/", views.fleet, name="fleet"),
]
