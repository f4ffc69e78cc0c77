"""The form that orders a copy as a ZIP."""

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.common.forms import Line


class MembersOnlyForm(forms.Form):
    members_only = forms.BooleanField(
        label=_("I understand that anyone who holds the copy can read it without signing in."), required=False
    )
    key = Line(
        label=_("Key for updates"),
        required=False,
        help_text=_("Name whom the copy is for, or a key below to use it again. Without a key it gets no updates."),
    )
