"""The routes of the pages that make and manage repositories."""

from django.urls import path

from apps.repositories.views import configuring, membership

app_name = "repositories"
urlpatterns = [
    path("repositories/new/", configuring.create, name="create"),
    path("invitation/<secret>/", membership.invitation, name="invitation"),
    path("r/<slug>/manage/settings/", configuring.change_settings, name="settings"),
    path("r/<slug>/manage/members/", membership.member_list, name="members"),
    path("r/<slug>/colour.css", configuring.colour, name="colour"),
    path("r/<slug>/logo.png", configuring.logo, name="logo"),
]
