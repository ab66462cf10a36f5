from django.urls import path

from fleet.simulation import views

app_name = "simulation"
urlpatterns = [path("demonstration/", views.load, name="load")]
