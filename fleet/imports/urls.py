from django.urls import path

from fleet.imports import actions, views
from fleet.records.models import Origin

app_name = "imports"
urlpatterns = [
    path("uploads/", views.upload_list, name="list"),
    path("uploads/templates/<slug:name>.xlsx", views.blank_template, name="template"),
    path("uploads/remove-samples/", actions.remove_all, {"origin": Origin.SAMPLE}, name="remove-samples"),
    path(
        "uploads/remove-simulated/", actions.remove_all, {"origin": Origin.SIMULATED}, name="remove-simulated"
    ),
    path("uploads/<int:pk>/", views.detail, name="detail"),
    path("uploads/<int:pk>/original/", views.original, name="original"),
    path("uploads/<int:pk>/sheets/<int:index>/", views.map_sheet, name="sheet"),
    path("uploads/<int:pk>/place/", actions.place, name="place"),
    path("uploads/<int:pk>/add-squadron/", actions.add_squadron, name="add-squadron"),
    path("uploads/<int:pk>/answer/", actions.answer, name="answer"),
    path("uploads/<int:pk>/correct/", actions.correct, name="correct"),
    path("uploads/<int:pk>/withdraw-correction/", actions.withdraw_correction, name="withdraw-correction"),
    path("uploads/<int:pk>/start-again/", actions.start_again, name="start-again"),
    path("uploads/<int:pk>/accept/", actions.accept, name="accept"),
    path("uploads/<int:pk>/undo/", actions.undo, name="undo"),
    path("uploads/<int:pk>/discard/", actions.discard, name="discard"),
]
