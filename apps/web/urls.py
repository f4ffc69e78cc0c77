"""The routes of the main pages. A document's own pages end in a slash, so that no file's name can hide one."""

from django.urls import URLPattern, URLResolver, include, path

from apps.web.views import (
    collections,
    dashboard,
    deposit,
    document,
    document_lists,
    downloads,
    home,
    manual,
    preferences,
    results,
    trash,
    withdrawal,
)

_document = [
    path("", document.show, name="document"),
    path("edit/", deposit.edit, name="edit"),
    path("publish/", deposit.publish, name="publish"),
    path("withdraw/", withdrawal.edit, name="withdraw"),
    path("history/", document.history, name="history"),
    path("delete/", trash.delete, name="delete"),
    path("restore/", trash.restore, name="restore"),
    path("purge/", trash.purge, name="purge"),
    path("thumbnails/<int:number>.webp", downloads.thumbnail, name="thumbnail"),
    path("earlier/<int:number>/", downloads.earlier, name="earlier-file"),
    path("earlier/<int:number>/erase/", trash.erase_earlier, name="erase-earlier-file"),
    path("<str:name>", downloads.current, name="file"),
]
_repository: list[URLPattern | URLResolver] = [
    path("", results.show, name="repository"),
    path("about/", home.about, name="about"),
    path("advanced/", results.advanced, name="advanced-search"),
    path("suggestions", results.suggest, name="suggestions"),
    path("preferences/", preferences.edit, name="preferences"),
    path("preferences/layout/", preferences.layout, name="layout"),
    path("add/", deposit.add, name="deposit"),
    path("add/inspect", deposit.inspect, name="inspect"),
    path("mine/", document_lists.mine, name="my-documents"),
    path("mine/trash/", trash.contents, name="trash"),
    path("manage/", dashboard.show, name="dashboard"),
    path("manage/repair/", dashboard.repair, name="repair"),
    path("manage/documents/", document_lists.everything, name="all-documents"),
    path("manage/collections/", collections.overview, name="manage-collections"),
    path("manage/collections/edit/<path:path>/", collections.edit, name="edit-collection"),
    path("manage/collections/arrange/<path:path>/", collections.arrange, name="arrange-collection"),
    path("manage/collections/remove/<path:path>/", collections.remove, name="remove-collection"),
    path("d/<str:id>/", include(_document)),
]
urlpatterns = [
    path("", home.show, name="home"),
    path("search/", results.whole_site, name="site-search"),
    path("manual/", manual.contents, name="manual-contents"),
    path("manual/<path:page>", manual.show, name="manual"),
    path("language/<str:code>/", home.language, name="language"),
    path("r/<slug:slug>/", include(_repository)),
]
