"""The routes of this app."""

from django.urls import include, path

from apps.ingest import views

app_name = "ingest"
_manage = [
    path("import/", views.begin, name="import"),
    path("import/<int:number>/", views.preview, name="preview"),
    path("metadata.csv", views.spreadsheet, {"kind": "csv"}, name="csv"),
    path("metadata.xlsx", views.spreadsheet, {"kind": "xlsx"}, name="xlsx"),
    path("watches/", views.watches, name="watches"),
    path("watches/<int:number>/", views.steer, name="steer"),
]
urlpatterns = [path("r/<slug:slug>/manage/", include(_manage))]
