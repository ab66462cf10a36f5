from django.urls import path

from fleet.modes import views

app_name = "modes"
urlpatterns = [path("parts/<int:pk>/modes/", views.suggest, name="suggest")]
