from django.urls import path

from fleet.reports import views

app_name = "reports"
urlpatterns = [
    path("workbook/", views.ranking_workbook, name="ranking"),
    path("workbook/<uuid:pk>/", views.built_workbook, name="export"),
    path("reviews/<int:pk>/workbook/", views.review_workbook, name="review"),
    path("parts/<int:pk>/workbook/", views.part_workbook, name="part"),
    path("studies/<slug:reference>/workbook/", views.study_workbook, name="study"),
    path("brief/", views.brief, name="brief"),
]
