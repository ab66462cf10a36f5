from django.urls import path

from fleet.records.views import catalogue, lists, records, survivors, upkeep

app_name = "records"
urlpatterns = [
    path("records/", lists.record_list, name="list"),
    path("records/add/", records.add_record, name="add"),
    path("records/serial/", lists.serial_history, name="serial"),
    path("records/<int:pk>/", records.record_page, name="detail"),
    path("catalogue/", catalogue.double_list, name="doubles"),
    path("catalogue/proposals/", catalogue.proposal_list, name="proposals"),
    path("catalogue/proposals/<int:pk>/", catalogue.proposal_page, name="proposal"),
    path("parts/<int:pk>/survivors/", survivors.survivors, name="survivors"),
    path("parts/<int:pk>/upkeep/", upkeep.part_upkeep, name="part"),
]
