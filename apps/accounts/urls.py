"""The routes of the account pages."""

from django.contrib.auth.views import LogoutView
from django.urls import path

from apps.accounts.views import entering, managing, own

app_name = "accounts"
urlpatterns = [
    path("sign-in/", entering.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("setup/<secret>/", entering.first_superuser, name="setup"),
    path("password/", entering.forgotten_password, name="forgotten-password"),
    path("password/<account>/<secret>/", entering.choose_password, name="choose-password"),
    path("account/", own.profile, name="account"),
    path("account/password/", own.password, name="password"),
    path("account/tokens/", own.token_list, name="tokens"),
    path("account/tokens/<int:token_id>/revoke/", own.revoke_token, name="revoke-token"),
    path("accounts/", managing.account_list, name="list"),
    path("accounts/new/", managing.new_account, name="new"),
    path("accounts/<int:account_id>/", managing.manage_account, name="manage"),
]
