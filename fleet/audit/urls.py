from django.urls import path

from fleet.audit import views

app_name = "audit"
urlpatterns = [path("audit/", views.event_list, name="list")]
