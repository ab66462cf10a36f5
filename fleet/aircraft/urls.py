from django.urls import URLPattern

app_name = "aircraft"
urlpatterns: list[URLPattern] = []
