"""The routes of browse lists, collections and the gallery."""

from django.urls import path

from apps.browse import managing, views

app_name = "browse"
urlpatterns = [
    path("r/<slug:slug>/browse/", views.index, name="index"),
    path("r/<slug:slug>/browse/<str:field>/", views.by_field, name="field"),
    path("r/<slug:slug>/browse/collection/<path:path>/", views.collection, name="collection"),
    path("r/<slug:slug>/gallery/<str:id>/<int:number>/", views.picture, name="picture"),
    path("r/<slug:slug>/manage/collections/", managing.overview, name="manage-collections"),
    path("r/<slug:slug>/manage/collections/edit/<path:path>/", managing.edit, name="edit-collection"),
    path("r/<slug:slug>/manage/collections/arrange/<path:path>/", managing.arrange, name="arrange-collection"),
    path("r/<slug:slug>/manage/collections/remove/<path:path>/", managing.remove, name="remove-collection"),
]
