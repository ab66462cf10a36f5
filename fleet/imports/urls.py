from django.urls import path, register_converter
from django.urls.converters import IntConverter

from fleet.imports import actions, views
from fleet.records.models import Origin


class UploadId(IntConverter):
    """Django guards a plain id against overflow, but not one that is also a foreign key."""

    regex = "[0-9]{1,18}"


register_converter(UploadId, "upload_id")

app_name = "imports"
urlpatterns = [
    path("uploads/", views.upload_list, name="list"),
    path("uploads/templates/<slug:name>.xlsx", views.blank_template, name="template"),
    path("uploads/remove-samples/", actions.remove_all, {"origin": Origin.SAMPLE}, name="remove-samples"),
    path(
        "uploads/remove-simulated/", actions.remove_all, {"origin": Origin.SIMULATED}, name="remove-simulated"
    ),
    path("uploads/<upload_id:pk>/", views.detail, name="detail"),
    path("uploads/<upload_id:pk>/original/", views.original, name="original"),
    path("uploads/<upload_id:pk>/sheets/<int:index>/", views.map_sheet, name="sheet"),
    path("uploads/<upload_id:pk>/purge/", views.purge, name="purge"),
    path("uploads/<upload_id:pk>/save/", actions.save, name="save"),
    path("uploads/<upload_id:pk>/place/", actions.place, name="place"),
    path("uploads/<upload_id:pk>/add-squadron/", actions.add_squadron, name="add-squadron"),
    path("uploads/<upload_id:pk>/answer/", actions.answer, name="answer"),
    path("uploads/<upload_id:pk>/correct/", actions.correct, name="correct"),
    path(
        "uploads/<upload_id:pk>/withdraw-correction/", actions.withdraw_correction, name="withdraw-correction"
    ),
    path("uploads/<upload_id:pk>/start-again/", actions.start_again, name="start-again"),
    path("uploads/<upload_id:pk>/accept/", actions.accept, name="accept"),
    path("uploads/<upload_id:pk>/undo/", actions.undo, name="undo"),
    path("uploads/<upload_id:pk>/discard/", actions.discard, name="discard"),
]
