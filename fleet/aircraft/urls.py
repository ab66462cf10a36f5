from django.urls import path

from fleet.aircraft.views import entering, lists

app_name = "aircraft"
urlpatterns = [
    path("aircraft/", lists.aircraft_list, name="list"),
    path("aircraft/<int:pk>/", lists.aircraft_page, name="detail"),
    path("aircraft/due/", lists.due_list, name="due"),
    path("aircraft/hours/", entering.month_hours, name="hours"),
    path("aircraft/installed/", entering.installed, name="installed"),
    path("aircraft/installed/<int:pk>/replace/", entering.replace, name="replace"),
    path("aircraft/stock/", entering.stock_page, name="stock"),
]
