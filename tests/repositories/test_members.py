"""Roles and invitations."""

from datetime import timedelta

import pytest
import time_machine
from django.test import Client
from django.utils import timezone

from apps.accounts.models import User
from apps.common.errors import Invalid
from apps.repositories import members
from tests.cast import PASSWORD

NEWCOMER = {"username": "professor", "password": PASSWORD, "password_again": PASSWORD}


def test_an_invitation_works_once(cast):
    link = members.invite(cast.access("admin"), "uadmin").link
    assert Client().post(link, NEWCOMER).url == "/r/open/"
    assert cast.open.memberships.get(user__username="professor").role == "uadmin"
    assert Client().post(link, NEWCOMER | {"username": "second"}).status_code == 404
    assert not User.objects.named("second")


def test_an_invitation_ends_after_a_week_or_with_its_admin(cast):
    link = members.invite(cast.access("admin"), "admin").link
    with time_machine.travel(timezone.now() + timedelta(days=8)):
        assert Client().get(link).status_code == 404
    assert Client().get(link).status_code == 200
    cast.open.memberships.filter(role="admin").delete()
    assert Client().get(link).status_code == 404


def test_an_invitation_is_mailed_where_mail_is_set_up(cast, settings, mailoutbox):
    settings.MAIL_CONFIGURED = True
    cast.client("admin").post("/r/open/manage/members/", {"do": "invite", "role": "user", "email": "a@example.org"})
    assert [(mail.to, "/invitation/" in mail.body) for mail in mailoutbox] == [(["a@example.org"], True)]


@pytest.mark.parametrize("role", [None, "uadmin"])
def test_the_last_admin_stays(cast, role):
    with pytest.raises(Invalid, match="last admin"):
        members.set_role(cast.access("admin"), cast.users["admin"], role)
    members.set_role(cast.access("admin"), cast.users["owner"], "admin")
    members.set_role(cast.access("admin"), cast.users["admin"], role)
    assert cast.access("admin").role == role


def test_an_admin_gains_no_power_over_an_account(cast):
    members.add(cast.access("admin"), "outsider", "user")
    api, pk = cast.api("admin"), cast.users["outsider"].pk
    assert api.get("/api/v1/accounts/outsider").status_code == 403
    assert api.post("/api/v1/accounts/outsider/reset").status_code == 403
    assert cast.client("admin").get(f"/accounts/{pk}/").status_code == 403
    assert "other" not in api.get("/api/v1/repositories/open/members").text
