from django.urls import path

from fleet.flying.views import entering, lists

app_name = "flying"
urlpatterns = [
    path("flying/", lists.home, name="home"),
    path("flying/<int:squadron_id>/<int:type_id>/", lists.fleet, name="fleet"),
    path("flying/add-hours/", entering.add_hours, name="add-hours"),
    path("flying/add-period/", entering.add_period, name="add-period"),
    path("flying/<slug:kind>/<int:pk>/withdraw/", entering.withdraw, name="withdraw"),
    path("parts-list/", lists.parts_list, name="parts-list"),
    path("parts-list/add/", entering.add_quantity, name="add-quantity"),
]
