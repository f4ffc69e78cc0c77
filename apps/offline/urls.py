"""The admin's page, and the update feed."""

from django.urls import path

from apps.offline import views

app_name = "offline"
urlpatterns = [path("r/<slug:slug>/manage/offline/", views.manage, name="manage")]
