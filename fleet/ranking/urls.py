from django.urls import path

from fleet.ranking.views import attention, part, ranking, reviews

app_name = "ranking"
urlpatterns = [
    path("", ranking.home, name="home"),
    path("ranking/chart/", ranking.chart, name="chart"),
    path("attention/", attention.attention_page, name="attention"),
    path("reported/", ranking.reported, name="reported"),
    path("wings/", ranking.wings, name="wings"),
    path("parts/<int:pk>/", part.part_page, name="part"),
    path("parts/<int:pk>/findings/new/", part.edit_finding, name="add-finding"),
    path("parts/<int:pk>/findings/<int:finding_pk>/", part.edit_finding, name="edit-finding"),
    path("reviews/", reviews.review_list, name="reviews"),
    path("reviews/<int:pk>/", reviews.review_page, name="review"),
    path("reviews/<int:pk>/parts/<int:part_pk>/", reviews.review_part, name="review-part"),
]
