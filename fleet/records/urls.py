from django.urls import path

from fleet.records.views import lists, records, survivors, upkeep

app_name = "records"
urlpatterns = [
    path("records/", lists.record_list, name="list"),
    path("records/add/", records.add_record, name="add"),
    path("records/serial/", lists.serial_history, name="serial"),
    path("records/<int:pk>/", records.record_page, name="detail"),
    path("parts/<int:pk>/survivors/", survivors.survivors, name="survivors"),
    path("parts/<int:pk>/upkeep/", upkeep.part_upkeep, name="part"),
]
