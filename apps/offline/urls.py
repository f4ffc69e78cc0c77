"""The admin's page, and the update feed. Copies in use have the feed's addresses written into them."""

from django.urls import path

from apps.offline import feed_views, views

app_name = "offline"
urlpatterns = [
    path("r/<slug:slug>/manage/offline/", views.manage, name="manage"),
    path("r/<slug:slug>/manage/offline/<int:id>.zip", views.download, name="download"),
    path("r/<slug:slug>/manage/offline/keys/<int:id>/revoke/", views.revoke, name="revoke"),
    path("r/<slug:slug>/offline/v1/changes", feed_views.changes, name="changes"),
    path("r/<slug:slug>/offline/v1/texts/<str:id>/<str:sha256>", feed_views.text, name="text"),
    path("r/<slug:slug>/offline/v1/files/<str:id>/<str:sha256>", feed_views.file, name="file"),
]
