from django.urls import URLPattern

app_name = "flying"
urlpatterns: list[URLPattern] = []
