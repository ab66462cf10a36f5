from django.urls import path

from fleet.exchange import views

app_name = "exchange"
urlpatterns = [
    path("parcels/", views.send, name="send"),
    path("parcels/received/", views.receive, name="receive"),
    path("parcels/received/<int:pk>/", views.parcel_page, name="parcel"),
    path("parcels/sites/", views.site_list, name="sites"),
    path("parcels/sites/<int:pk>/", views.site_page, name="site"),
]
