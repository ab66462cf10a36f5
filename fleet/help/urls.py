from django.urls import path

from fleet.help import views

app_name = "help"
urlpatterns = [
    path("help/", views.manual_page, name="contents"),
    path("help/<path:name>", views.manual_page, name="page"),
]
