from django.urls import path

from fleet.studies import views
from fleet.studies.models import Kind

app_name = "studies"
urlpatterns = [
    path("studies/", views.study_list, name="list"),
    path("studies/new/", views.create, {"kind": Kind.LIFE}, name="new"),
    path("studies/new-warranty/", views.create, {"kind": Kind.WARRANTY}, name="new-warranty"),
    path("studies/from-part/", views.from_part, name="from-part"),
    path("studies/compare/", views.compare, name="compare"),
    # A reference is a study's number or an example's slug.
    path("studies/<slug:reference>/", views.show, name="study"),
    path("studies/<slug:reference>/copy/", views.copy, name="copy"),
    path("studies/<int:pk>/edit/", views.edit, name="edit"),
    path("studies/<int:pk>/method/", views.save_method, name="save-method"),
    path("studies/<int:pk>/delete/", views.delete, name="delete"),
]
