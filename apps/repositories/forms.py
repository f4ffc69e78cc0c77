"""The forms that make a repository and that give roles in it."""

from dataclasses import replace
from typing import Any

from django import forms
from django.conf import settings
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from apps.common.errors import Invalid
from apps.common.forms import Line, Paragraphs
from apps.repositories import configuration, members, vocabulary
from apps.repositories.models import Repository, Role


class RepositoryForm(forms.Form):
    """What making a repository and changing its settings have in common."""

    name = Line(label=_("Name"))
    description = Paragraphs(label=_("Description"), required=False)
    members_only = forms.BooleanField(
        label=_("Members only"), required=False, help_text=_("Otherwise anyone may read its public documents.")
    )
    thesis = forms.BooleanField(
        label=_("Add the fields for theses"),
        required=False,
        help_text=_("Level, degree, department, granting institution, supervisor, date awarded and numbers."),
    )


class CreateForm(RepositoryForm):
    name = Line(label=_("Name"), required=False, help_text=_("Such as “Marine Science”."))
    slug = Line(
        label=_("Short name in its address"),
        required=False,
        help_text=_("Such as “marine-science”. Leave it empty to have it made from the name."),
        widget=forms.TextInput({"autocapitalize": "none", "spellcheck": "false"}),
    )
    config = forms.FileField(
        label=_("Settings file (optional)"),
        required=False,
        allow_empty_file=True,
        help_text=_("A TOML file with any of the settings. What you fill in above wins over it."),
        widget=forms.FileInput({"accept": ".toml,.txt"}),
    )
    review = forms.BooleanField(
        label=_("Review theses before they are published"),
        required=False,
        initial=True,
        help_text=_("Students hand in drafts, and only a reviewer can accept and publish them."),
        widget=forms.CheckboxInput({"class": "with-thesis"}),
    )
    institution = Line(
        label=_("Granting institution"),
        required=False,
        help_text=_("It is filled in for every student."),
        widget=forms.TextInput({"class": "with-thesis"}),
    )
    field_order = ["name", "slug", "description", "members_only", "thesis", "review", "institution"]

    def clean_config(self) -> dict[str, Any]:
        if not (file := self.cleaned_data["config"]):
            return {}
        try:
            values = configuration.from_toml(file.read(configuration.MAX_TOML_BYTES + 1))
            configuration.apply(Repository(), {name: value for name, value in values.items() if name != "slug"})
        except Invalid as error:
            raise forms.ValidationError(str(error)) from None
        return values

    def chosen(self) -> tuple[str, dict[str, Any]]:
        """The slug and the settings."""
        typed = {name: value for name, value in self.cleaned_data.items() if value}
        if not typed.get("thesis"):
            typed.pop("review", None)  # It starts ticked, and is shown only with the fields for theses.
        institution, values = typed.pop("institution", ""), typed.pop("config", {})
        if typed.pop("thesis", False):
            values["profile"] = "thesis"
            values.setdefault("fields", _thesis_fields(institution))
        values |= typed
        if not (slug := values.pop("slug", "")) and not values.get("name"):
            raise Invalid(fields={"name": str(_("This cannot be empty."))})
        if not (slug := slug or slugify(values["name"])[:50].rstrip("-")):
            advice = _("No address can be made from this name. Type a short name in Latin letters, such as “theses”.")
            raise Invalid(fields={"slug": str(advice)})
        return slug, values


def _thesis_fields(institution: str) -> list[dict[str, Any]]:
    profile = vocabulary.PROFILES["thesis"]
    return [
        (replace(each, default=institution) if each.name == "institution" else each).as_setting() for each in profile
    ]


class InviteForm(forms.Form):
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, initial=Role.UADMIN)
    note = Line(label=_("Whom it is for (optional)"), required=False, max_length=254)
    email = forms.EmailField(label=_("Also mail it to (optional)"), required=False, max_length=254)
    uses = forms.IntegerField(
        label=_("How many people it admits"), initial=1, required=False, min_value=1, max_value=members.MOST_USES
    )
    days = forms.IntegerField(
        label=_("Days until it expires"),
        initial=members.INVITATION_LIFE.days,
        required=False,
        min_value=1,
        max_value=members.MOST_DAYS,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not settings.MAIL_CONFIGURED:
            del self.fields["email"]


class AddMemberForm(forms.Form):
    username = Line(label=_("User name"), widget=forms.TextInput({"autocomplete": "off", "autocapitalize": "none"}))
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, initial=Role.USER)
